10 REM Elementary functions in single precision, with a subroutine in place of a function, and an error handler
20 ON ERROR GOTO 160
30 INPUT N
40 FOR K=1 TO N
50 T=0
60 FOR I=1 TO 1000
70 X=I/100+K/N:GOSUB 140
80 T=T+B*LOG(1+X)+ATN(X)*TAN(X/8)
90 NEXT I
100 S=S+T/1000
110 NEXT K
120 PRINT S/N
130 END
140 B=X^3.5/(EXP(X)-1)
150 RETURN
160 PRINT "Error";ERR;"at";X:RESUME 130
