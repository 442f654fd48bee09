10 GOTO 30
20 NOT BASIC (
30 PRINT "first";1+*2
--- output
first
Syntax error in 30
--- status 1
