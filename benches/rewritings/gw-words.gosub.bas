10 REM Counts random words in a hash table whose size is a variable, with subroutines to hash and to search
20 INPUT M
30 Z=8191:DIM K$(Z-1),C(Z-1)
40 FOR N=1 TO M
50 W$="":FOR I=1 TO 2+INT(4*RND):W$=W$+CHR$(65+INT(5*RND)):NEXT
60 GOSUB 110:GOSUB 130
70 C(H)=C(H)+1:IF C(H)>B THEN B=C(H)
80 NEXT N
90 PRINT B+D
100 END
110 H=0:FOR I=1 TO LEN(W$):H=(H*3+ASC(MID$(W$,I,1))*61) MOD Z:NEXT
120 RETURN
130 IF K$(H)="" THEN K$(H)=W$:D=D+1
140 IF K$(H)<>W$ THEN H=(H+97) MOD Z:GOTO 130
150 RETURN
