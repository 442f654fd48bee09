10 REM Elementary functions in single precision, with the constants in DATA and integer counters
20 DEFINT I-N:DEF FNB(X)=X^P/(EXP(X)-1)
30 READ P,M
40 DATA 3.5,1000
50 INPUT N
60 FOR K=1 TO N
70 T=0
80 FOR I=1 TO M
90 X=I/100+K/N
100 T=T+FNB(X)*LOG(1+X)+ATN(X)*TAN(X/8)
110 NEXT I
120 S=S+T/M
130 NEXT K
140 PRINT S/N
