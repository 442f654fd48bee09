10 OPEN "O",1,"T": INPUT A: RUN "NEXT.BAS"
--- file NEXT.BAS
10 INPUT B: PRINT A;B: PRINT #1,"closed"
--- input
1
2
--- output
? ?  0  2
Bad file number in 10
--- status 1
