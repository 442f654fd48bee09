10 F=1: FOR I=1 TO 36: F=F*I: NEXT: REM 36! is 3.7E+41.
20 PRINT "divisor": PRINT 2^100/F: REM 2^100 over the largest number is 2^-27.
30 PRINT "comparison": IF F>1 THEN PRINT "more"
40 PRINT "condition": IF F THEN PRINT "true"
50 PRINT "SGN": S=SGN(-F): PRINT S
60 PRINT "limit": FOR I=1 TO F: GOTO 70: NEXT
70 PRINT "RND": R=RND(F)
80 PRINT "ATN": A=ATN(F): PRINT A
90 PRINT "EXP": E=EXP(-F): PRINT E
100 PRINT "power": P=F^0: PRINT P: P=F^-2: PRINT P: P=.5^F: PRINT P
110 PRINT "both": Q=F/0
--- output
divisor
Overflow
 7.450581E-09
comparison
Overflow
more
condition
Overflow
true
SGN
Overflow
-1
limit
Overflow
RND
Overflow
ATN
Overflow
 1.570796
EXP
Overflow
 0
power
Overflow
 1
Overflow
 0
Overflow
 0
both
Overflow
Division by zero
