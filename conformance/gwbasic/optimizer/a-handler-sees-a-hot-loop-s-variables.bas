10 REM A handler sees each variable as it was when a long loop failed, and the loop can go on afterwards
20 ON ERROR GOTO 200
30 READ N:DATA 100
40 DIM A(N),B(N)
50 FOR I=1 TO N:A(I)=I:NEXT
60 A(50)=1E+30
70 FOR I=1 TO N
80 X=A(I)+1
90 Y=A(I)*A(I)
100 IF Y>M THEN M=Y
110 B(I)=Y
120 NEXT
130 PRINT I;X;Y;M;B(50)
140 END
200 PRINT ERR;ERL;I;X;Y;M;B(49);B(50):RESUME NEXT
--- output
 6  90  50  1E+30  2401  2401  2401  0
 101  101  10000  10000  2401
