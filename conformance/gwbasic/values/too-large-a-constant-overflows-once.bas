10 REM Each stands for "no route yet", and is compared again and again.
20 A=1E+99: READ B: INPUT C
30 FOR I=1 TO 3: N=N-(I<A)-(I<B)-(I<C): NEXT
40 PRINT N
50 DATA 1E99
--- input
1D99
--- output
Overflow
Overflow
? Overflow
 9
