10 REM Both operators give the largest number for a zero divisor, which is far beyond any integer.
20 INPUT A%,B%
30 Q=A%\B%: PRINT 3*INT(Q/3)>1E+38
40 R=-A% MOD B%: PRINT 4*INT(R/4)<-1E+38
50 PRINT Q*INT(A%/Q);A%-Q*INT(A%/Q)
--- input
9,0
--- output
? Division by zero
-1
Division by zero
-1
 0  9
