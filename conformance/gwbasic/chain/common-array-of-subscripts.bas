10 COMMON Q(): N = 900: DIM P(N), Q(N)
20 FOR I = 1 TO N: P(I) = N + 1 - I: NEXT
30 FOR R = 1 TO N: FOR I = 1 TO N: Q(I) = P(P(I)) + Q(P(1)) * 0: NEXT I, R
40 CHAIN "NEXT"
--- file NEXT.BAS
10 COMMON Q(): PRINT Q(1); Q(900); P(1)
--- output
 1  900  0
