10 REM A Fourier transform by its definition, with constant bounds, integer counters and functions
20 DEFINT I-N
30 INPUT N
40 DIM X(6000),P(6000)
50 PI=4*ATN(1)
60 DEF FNC(I)=X(I)*COS(W*I):DEF FNS(I)=X(I)*SIN(W*I)
70 FOR I=0 TO N-1:X(I)=RND-.5:NEXT
80 FOR K=0 TO N-1
90 A=0:B=0:W=2*PI*K/N
100 FOR I=0 TO N-1
110 A=A+FNC(I):B=B-FNS(I)
120 NEXT I
130 P(K)=SQR(A*A+B*B):S=S+P(K)
140 NEXT K
150 PRINT S
