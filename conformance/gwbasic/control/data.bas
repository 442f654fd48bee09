10 IF 0 THEN DATA unseen
20 DATA 1.5D1, "a:b" ,.1: READ A,B$,C#: PRINT A;B$;C#
30 RESTORE 50: READ D$: PRINT D$: RESTORE 40: READ E
40 REM
50 DATA it's
--- output
 15 a:b .1
it's
Syntax error in 50
--- status 1
