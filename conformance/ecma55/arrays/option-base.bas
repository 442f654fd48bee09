10 OPTION BASE 1
20 DIM A(2,2)
30 LET A(2,2)=4
40 PRINT A(2,2)
50 PRINT A(0,1)
60 END
--- options --strict
--- status 1
--- output
 4
Subscript out of bounds in 50: subscript 1 of A is 0, and its bounds are 1 to 2
