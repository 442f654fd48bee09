10 REM T(K) is the element that the last iteration stored, and T(5) is at a fixed address.
20 DIM T(9): INPUT N
30 T(0)=.25: T(5)=.75: K=0
40 FOR I=1 TO N
50 U=T(K): T(5)=T(5)+2*U: K=5
60 NEXT
70 REM The first iteration gives 1.25, and the other four triple it.
80 PRINT T(5)
--- input
5
--- output
?  101.25
