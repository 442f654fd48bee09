10 PRINT "a";-1/Z;1E30*1E30
20 A%=1\Z
--- output
aDivision by zero
-1.701412E+38 Overflow
 1.701412E+38
Division by zero
Overflow in 20
--- status 1
