10 REM Plots the Mandelbrot set again and again, closing in on its edge, and sums the last picture
20 DEFINT I-K,N: INPUT N: SCREEN 9: D=1/200
30 FOR J=1 TO N
40 FOR IY=0 TO 349: B=.1+(IY-175)*D
50 FOR IX=0 TO 639: A=-.75+(IX-320)*D: X=0: Y=0: K=0
60 WHILE K<64 AND X*X+Y*Y<4: T=X*X-Y*Y+A: Y=2*X*Y+B: X=T: K=K+1: WEND
70 PSET(IX,IY),K MOD 16
80 NEXT IX,IY
90 D=D*.98
100 NEXT J
110 FOR IY=0 TO 349: FOR IX=0 TO 639: S#=S#+POINT(IX,IY): NEXT IX,IY
120 PRINT S#
