10 REM The digits of e, with integer digits and counters, and a constant bound
20 DEFINT A,D,I,N
30 INPUT N
40 DIM A(6000)
50 FOR I=2 TO N:A(I)=1:NEXT
60 FOR D=1 TO N
70 C=0
80 FOR I=N TO 2 STEP -1
90 X=A(I)*10+C:C=INT(X/I):A(I)=X-C*I
100 NEXT I
110 S=S+C
120 NEXT D
130 PRINT S
