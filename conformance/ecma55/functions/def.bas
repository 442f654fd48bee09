10 DEF FNA(X)=X*K
20 DEF FNB=SQR(K)
30 LET K=4
40 PRINT FNA(FNB)
50 LET K=-1
60 PRINT FNB
70 END
--- options --strict
--- status 1
--- output
 8
Square root of negative number in 60
