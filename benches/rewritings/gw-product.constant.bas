10 REM A product of matrices with constant bounds, integer counters and a running sum
20 DEFINT I-N
30 INPUT N
40 DIM A(900,900),B(900,900),C(900,900)
50 FOR I=1 TO N:FOR J=1 TO N:A(I,J)=RND:B(I,J)=RND-.5:NEXT J,I
60 FOR I=1 TO N
70 FOR J=1 TO N
80 T=0
90 FOR K=1 TO N:T=T+A(I,K)*B(K,J):NEXT K
100 C(I,J)=T
110 NEXT J
120 NEXT I
130 FOR I=1 TO N:S=S+ABS(C(I,N+1-I)):NEXT
140 PRINT S
