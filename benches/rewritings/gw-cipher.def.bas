10 REM Enciphers a text in place, with integers, a function for a letter's code, and an error handler
20 DEFINT A,I:ON ERROR GOTO 230
30 DEF FNA(X$,I)=ASC(MID$(X$,I,1))
40 INPUT N
50 K$="BABBAGE":T$=""
60 FOR I=1 TO 200:T$=T$+CHR$(65+INT(26*RND)):NEXT
70 FOR R=1 TO N
80 FOR I=1 TO LEN(T$)
90 A=FNA(T$,I)+FNA(K$,1+I MOD LEN(K$))-129
100 MID$(T$,I,1)=CHR$(65+A MOD 26)
110 NEXT I
120 V$="":P$=" "
130 FOR I=1 TO LEN(T$)
140 C$=MID$(T$,I,1)
150 IF C$="A" OR C$="E" OR C$="I" OR C$="O" THEN V$=V$+C$
160 IF C$=P$ THEN S=S+1
170 P$=C$
180 NEXT I
190 S=S+LEN(V$)
200 NEXT R
210 PRINT S
220 END
230 PRINT "Error";ERR;"in line";ERL:RESUME 220
