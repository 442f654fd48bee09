10 A=1: B=2: C=3: E=4: E(2)=5: F(2)=6
20 COMMON A,E[2],F(1)
30 IF A=0 THEN COMMON B ELSE PRINT "going": COMMON C
40 CHAIN "next"
--- file NEXT.BAS
10 PRINT A;B;C;E;E(2);F(2)
--- output
going
 1  0  3  0  0  6
