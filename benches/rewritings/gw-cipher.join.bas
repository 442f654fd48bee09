10 REM Enciphers a text by joining letters to a new string, and finds its vowels by INSTR
20 INPUT N
30 K$="BABBAGE":T$=""
40 FOR I=1 TO 200:T$=T$+CHR$(65+INT(26*RND)):NEXT
50 FOR R=1 TO N
60 U$=""
70 FOR I=1 TO LEN(T$)
80 A=ASC(MID$(T$,I,1))+ASC(MID$(K$,1+I MOD LEN(K$),1))-129
90 U$=U$+CHR$(65+A MOD 26)
100 NEXT I
110 T$=U$
120 V$="":P$=" "
130 FOR I=1 TO LEN(T$)
140 C$=MID$(T$,I,1)
150 IF INSTR("AEIO",C$) THEN V$=V$+C$
160 IF C$=P$ THEN S=S+1
170 P$=C$
180 NEXT I
190 S=S+LEN(V$)
200 NEXT R
210 PRINT S
