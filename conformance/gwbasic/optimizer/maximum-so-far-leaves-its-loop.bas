10 REM P and Q are made of the greatest so far, which only the lane of A(5) has seen.
20 DEFDBL A,M,P,Q: DIM A(1000)
30 FOR I=1 TO 1000: A(I)=I/8: NEXT: A(5)=1000
40 FOR R=1 TO 100: M=0
50 FOR I=1 TO 1000
60 IF A(I)>50 THEN P=M ELSE P=A(I)
70 IF A(I)>M THEN M=A(I)
80 NEXT: NEXT
90 FOR R=1 TO 100: M=0
100 FOR I=1 TO 1000
110 IF A(I)>M THEN M=A(I)
120 Q=M/A(I)
130 NEXT: NEXT
140 PRINT M;P;Q
--- output
 1000  1000  8
