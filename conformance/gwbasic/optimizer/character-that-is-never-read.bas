10 REM Only the IF keeps P inside the string, and the subscript does not change in the loop.
20 DIM C(127): C(66)=4: INPUT P,Q,N
30 FOR I=1 TO N
40 IF P>0 THEN IF P<4 THEN S=S+C(ASC(MID$("ABC",P,1)))
50 IF Q>0 THEN IF Q<4 THEN S=S+C(ASC(MID$("ABC",Q,1)))
60 NEXT
70 PRINT S
--- input
9E8,2,5
--- output
?  20
