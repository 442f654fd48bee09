10 REM Shell's sort of an index, with no variable declared an integer
20 INPUT N
30 DIM A(N),P(N)
40 FOR I=1 TO N:A(I)=RND:P(I)=I:NEXT
50 G=INT(N/2)
60 WHILE G>0
70 FOR I=G+1 TO N
80 J=I-G
90 IF A(P(J))<=A(P(J+G)) THEN 120
100 SWAP P(J),P(J+G)
110 J=J-G:IF J>0 THEN 90
120 NEXT I
130 G=INT(G/2)
140 WEND
150 PRINT P(1)+P(N)
