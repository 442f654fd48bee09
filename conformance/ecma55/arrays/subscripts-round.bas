10 LET A(1.5)=7
20 PRINT A(2);A(-.4)
30 PRINT A(10.5)
40 END
--- status 1
--- output
 7  0
Subscript out of bounds in 30: the subscript of A is 11, and its bounds are 0 to 10
