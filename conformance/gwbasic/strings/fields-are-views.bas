10 REM A variable in a FIELD shows the record until it is assigned, and SWAP hands the view on
20 OPEN "R",1,"records",8
30 FIELD 1,8 AS R$:FIELD 1,3 AS A$,5 AS B$
40 LSET R$="abcdefgh"
50 A$=A$+"!":MID$(B$,1)="D":PRINT A$;" ";R$
60 C$="own":SWAP B$,C$:RSET C$="xy":LSET B$="O":PRINT B$;"|";C$;"|";R$
70 C$=LEFT$(C$,1)+"-"+MID$(C$,3):PRINT C$;"|";R$
80 FIELD 1,2 AS A$:PRINT A$;LEN(A$)
--- output
abc! abcDefgh
O  |   xy|abc   xy
 - xy|abc   xy
ab 2
