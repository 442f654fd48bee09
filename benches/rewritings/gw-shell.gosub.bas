10 REM Shell's sort of an index, with constant bounds, and each insertion in a subroutine that does without SWAP
20 INPUT N
30 DIM A(400000),P(400000)
40 FOR I=1 TO N:A(I)=RND:P(I)=I:NEXT
50 G=INT(N/2)
60 WHILE G>0
70 FOR I=G+1 TO N
80 GOSUB 140
90 NEXT I
100 G=INT(G/2)
110 WEND
120 PRINT P(1)+P(N)
130 END
140 J=I-G
150 IF A(P(J))<=A(P(J+G)) THEN RETURN
160 T=P(J):P(J)=P(J+G):P(J+G)=T
170 J=J-G:IF J>0 THEN 150
180 RETURN
