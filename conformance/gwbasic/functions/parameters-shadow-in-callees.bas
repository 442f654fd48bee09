10 DEF FNA(X,Y)=X-Y+FNB: DEF FNB=100*X
20 X=1: Y=5: PRINT FNA(Y,X);FNB;X;Y
30 DEF FNT$(S$,N%)=LEFT$(S$+S$,N%): PRINT FNT$(FNT$("ab",3),5)
--- output
 504  100  1  5
abaab
