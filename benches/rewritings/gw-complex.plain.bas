10 REM Factors a complex matrix, with a test of the pivot in place of an error handler
20 DEFINT I-N
30 INPUT N
40 DIM ZR(N,N),ZI(N,N)
50 FOR I=1 TO N:FOR J=1 TO N:ZR(I,J)=RND-.5:ZI(I,J)=RND-.5:NEXT J:ZR(I,I)=N:NEXT I
60 FOR K=1 TO N-1
70 T=ZR(K,K)*ZR(K,K)+ZI(K,K)*ZI(K,K)
80 IF T=0 THEN PRINT "The matrix is singular":END
90 FOR I=K+1 TO N
100 T1=(ZR(I,K)*ZR(K,K)+ZI(I,K)*ZI(K,K))/T
110 T2=(ZI(I,K)*ZR(K,K)-ZR(I,K)*ZI(K,K))/T
120 ZR(I,K)=T1:ZI(I,K)=T2
130 FOR J=K+1 TO N
140 ZR(I,J)=ZR(I,J)-(ZR(K,J)*T1-ZI(K,J)*T2)
150 ZI(I,J)=ZI(I,J)-(ZR(K,J)*T2+ZI(K,J)*T1)
160 NEXT J
170 NEXT I
180 NEXT K
190 FOR I=1 TO N:S=S+ABS(ZI(I,I)):NEXT
200 PRINT S
210 END
