10 COMMON N,T$,A(),W$(),PASSED
20 IF N=0 THEN OPTION BASE 1: DIM A(2,3),W$(2): PASSED=7: LOST=1
30 N=N+1: A(2,N)=N: W$(2)=W$(2)+"w": T$=T$+"t"
40 IF N<3 THEN CHAIN "other"
50 PRINT A(2,1);A(2,3);W$(2);T$;PASSED;LOST
60 PRINT A(0,0)
--- file OTHER.BAS
10 COMMON N,T$,A(),W$(),PASSED
20 T$=T$+"o": CHAIN "there-and-back"
--- file there-and-back.bas
10 COMMON N,T$,A(),W$(),PASSED
30 N=N+1: A(2,N)=N: W$(2)=W$(2)+"w": T$=T$+"t"
40 IF N<3 THEN CHAIN "other"
50 PRINT A(2,1);A(2,3);W$(2);T$;PASSED;LOST
60 PRINT A(0,0)
--- output
 1  3 wwwtotot 7  0
Subscript out of range in 60
--- status 1
