10 REM Plots Barnsley's fern, which takes only a few operations for each point, and sums the picture
20 DEFINT J,K: INPUT N: SCREEN 9
30 FOR I=1 TO N: R=RND
40 IF R<.85 THEN T=.85*X+.04*Y: Y=-.04*X+.85*Y+1.6: K=10: GOTO 80
50 IF R<.92 THEN T=.2*X-.26*Y: Y=.23*X+.22*Y+1.6: K=2: GOTO 80
60 IF R<.99 THEN T=-.15*X+.28*Y: Y=.26*X+.24*Y+.44: K=3: GOTO 80
70 T=0: Y=.16*Y: K=6
80 X=T: PSET(320+60*X,345-34*Y),K
90 NEXT
100 FOR J=0 TO 349: FOR K=0 TO 639: S#=S#+POINT(K,J): NEXT K,J
110 PRINT S#
