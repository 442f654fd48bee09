10 INPUT N: OPEN "R",1,"F",4: FIELD 1,4 AS F$: FIELD 1,4 AS G$: FIELD 1,4 AS H$: FIELD 1,4 AS R$
20 LSET R$="abcd"
30 FOR I=1 TO N
40 F$=F$+"x"
50 G$=LEFT$(G$,I-1)+"y"+MID$(G$,I+1)
60 H$="z"
70 MID$(R$,4,1)=CHR$(48+I)
80 NEXT
90 PRINT F$;" ";G$;" ";H$;" ";R$
100 ON ERROR GOTO 130
110 FOR I=1 TO N*200: L$=L$+"w": NEXT
120 END
130 PRINT ERR;ERL;I;LEN(L$): RESUME 120
--- input
2
--- output
? abcdxx yycd z abc2
 15  110  256  255
