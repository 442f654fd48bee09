10 REM Counts random words in a hash table, with integers, letters cut from a string, and WHILE for the search
20 DEFINT H,I:L$="ABCDE"
30 INPUT M
40 DIM K$(8190),C(8190)
50 FOR N=1 TO M
60 W$="":FOR I=1 TO 2+INT(4*RND):W$=W$+MID$(L$,1+INT(5*RND),1):NEXT
70 H=0:FOR I=1 TO LEN(W$):H=(H*3+ASC(MID$(W$,I,1))*61) MOD 8191:NEXT
80 WHILE K$(H)<>"" AND K$(H)<>W$:H=(H+97) MOD 8191:WEND
90 IF K$(H)="" THEN K$(H)=W$:D=D+1
100 C(H)=C(H)+1:IF C(H)>B THEN B=C(H)
110 NEXT N
120 PRINT B+D
