10 REM Enciphers a text in place, copies out its vowels, and counts doubled letters
20 INPUT N
30 K$="BABBAGE":T$=""
40 FOR I=1 TO 200:T$=T$+CHR$(65+INT(26*RND)):NEXT
50 FOR R=1 TO N
60 FOR I=1 TO LEN(T$)
70 A=ASC(MID$(T$,I,1))+ASC(MID$(K$,1+I MOD LEN(K$),1))-129
80 MID$(T$,I,1)=CHR$(65+A MOD 26)
90 NEXT I
100 V$="":P$=" "
110 FOR I=1 TO LEN(T$)
120 C$=MID$(T$,I,1)
130 IF C$="A" OR C$="E" OR C$="I" OR C$="O" THEN V$=V$+C$
140 IF C$=P$ THEN S=S+1
150 P$=C$
160 NEXT I
170 S=S+LEN(V$)
180 NEXT R
190 PRINT S
