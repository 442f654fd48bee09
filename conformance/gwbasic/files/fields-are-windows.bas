10 OPEN "R",1,"F",6: FIELD 1,6 AS W$: FIELD 1,2 AS P$(0),4 AS P$(1)
20 LSET W$="abcdef": RSET P$(1)="z": MID$(P$(0),2)="Q": PRINT W$
30 PUT 1,3: P$(0)="loose": LSET W$="": PRINT P$(0);LOF(1)
40 GET 1,2: PRINT ASC(W$);EOF(1);: GET 1: PRINT W$;LOC(1);: GET 1: PRINT EOF(1)
50 FIELD 1,7 AS W$
--- output
aQ   z
loose 18
 0  0 aQ   z 3 -1
FIELD overflow in 50
--- status 1
