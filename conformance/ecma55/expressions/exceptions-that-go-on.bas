10 LET Z=0
20 PRINT -1/Z
30 PRINT Z/Z
40 PRINT Z^(-1)
50 PRINT EXP(1000)
60 END
--- output
Division by zero in 20
-1.7976931E+308
Division by zero in 30
 1.7976931E+308
Negative power of zero in 40
 1.7976931E+308
Overflow in 50
 1.7976931E+308
