10 REM A sieve with no integers declared, no error handler, and its size in a variable
20 S=8190:DIM F(S)
30 INPUT R
40 FOR T=1 TO R
50 C=0:FOR I=0 TO S:F(I)=1:NEXT
60 FOR I=0 TO S
70 IF F(I)=0 THEN 100
80 P=I+I+3:K=I+P:C=C+1
90 WHILE K<=S:F(K)=0:K=K+P:WEND
100 NEXT I
110 NEXT T
120 PRINT C:END
