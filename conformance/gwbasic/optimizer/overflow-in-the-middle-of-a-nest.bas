10 REM An overflow is trapped where it happens, though the sum would cancel it, or a quotient hide it
20 ON ERROR GOTO 200
30 READ N:DATA 40
40 DIM A(N,N),B(N),C(N)
50 FOR K=1 TO N:B(K)=1:FOR J=1 TO N:A(K,J)=J:NEXT J,K
60 B(7)=1E+20:B(8)=1E+20:A(7,21)=1E+20:A(8,21)=-1E+20
70 FOR J=1 TO N:S=0
80 FOR K=1 TO N:S=S+A(K,J)*B(K):NEXT
90 C(J)=S:NEXT
100 PRINT C(21)
110 FOR J=1 TO N
120 X=A(7,J)*1E+20
130 C(J)=1/X
140 NEXT
150 END
200 PRINT ERR;ERL;J;K:RESUME NEXT
--- output
 6  80  21  7
 6  80  21  8
 798
 6  120  21  41
