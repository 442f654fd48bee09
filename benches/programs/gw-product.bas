10 REM A product of matrices that are sized as the program runs
20 INPUT N
30 DIM A(N,N),B(N,N),C(N,N)
40 FOR I=1 TO N:FOR J=1 TO N:A(I,J)=RND:B(I,J)=RND-.5:NEXT J,I
50 FOR I=1 TO N
60 FOR J=1 TO N
70 C(I,J)=0
80 FOR K=1 TO N:C(I,J)=C(I,J)+A(I,K)*B(K,J):NEXT K
90 NEXT J
100 NEXT I
110 FOR I=1 TO N:S=S+ABS(C(I,N+1-I)):NEXT
120 PRINT S
