10 REM Powers, exponentials, logarithms and angles in single precision
20 DEFSNG A-Z:DEF FNB(X)=X^3.5/(EXP(X)-1)
30 INPUT N
40 FOR K=1 TO N
50 T=0
60 FOR I=1 TO 1000
70 X=I/100+K/N
80 T=T+FNB(X)*LOG(1+X)+ATN(X)*TAN(X/8)
90 NEXT I
100 S=S+T/1000
110 NEXT K
120 PRINT S/N
