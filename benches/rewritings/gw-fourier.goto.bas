10 REM A Fourier transform by its definition, with the sum in a loop made of IF and GOTO
20 INPUT N
30 DIM X(N),P(N)
40 PI=4*ATN(1)
50 FOR I=0 TO N-1:X(I)=RND-.5:NEXT
60 FOR K=0 TO N-1
70 RE=0:IM=0:W=2*PI*K/N
80 I=0
90 A=W*I
100 RE=RE+X(I)*COS(A):IM=IM-X(I)*SIN(A)
110 I=I+1:IF I<N THEN 90
120 P(K)=SQR(RE*RE+IM*IM):S=S+P(K)
130 NEXT K
140 PRINT S
