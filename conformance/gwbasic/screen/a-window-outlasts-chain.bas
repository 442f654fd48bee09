10 SCREEN 1: WINDOW SCREEN(0,0)-(31.9,19.9): CHAIN "next"
--- file next.bas
10 FOR I=1 TO 3: PSET(I,2),I: NEXT: PRINT POINT(0);POINT(1);POINT(2,2)
--- output
 30  20  2
