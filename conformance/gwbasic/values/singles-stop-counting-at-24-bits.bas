10 INPUT S: DIM A(9)
20 X=S: FOR I=1 TO 6: X=X+1: A(X-S)=I: NEXT
30 PRINT CDBL(X);A(1);A(2);A(3);A(4)
--- input
16777213
--- output
?  16777216  1  2  6  0
