10 SCREEN 1: N=19.5: M$="D5": DIM I%(2,3),S(2),D#(2),T$(2)
20 J%=2: I%(2,1)=-3: S(1)=6.6: D#(2)=40: T$(2)="D100": O=9: CHAIN "next",,ALL
--- file NEXT.BAS
10 DRAW "BM0,0R=N;XM$;R=Z;XZ$;": X=POINT(0): Y=POINT(1)
20 DRAW "R=I%(J%,1);D=S(1);R=D#(2);XT$(2);": U=POINT(0): V=POINT(1)
30 SCREEN 0: PRINT X;Y;U;V: ON ERROR GOTO 50
40 PLAY "O=O;": PLAY "L=S(3);": PLAY "L=S(1,1);": DIM W(2): PLAY "L=W(1,1);": END
50 PRINT ERR;: RESUME NEXT
--- output
 20  5  57  112
 5  9  9  9
