10 REM Adds up the first terms of a square wave, as circles that ride on one another
20 SCREEN 12: PI=4*ATN(1): TERMS=6: T=.5: SIZE=80
30 LOCATE 3,26: PRINT "A square wave from";TERMS;"circles"
40 REM The circles at one moment
50 X=115: Y=240
60 FOR K=1 TO 2*TERMS STEP 2
70 R=SIZE*4/PI/K: CIRCLE(X,Y),R,9+K\2
80 IF K=1 THEN PAINT(X,Y),CHR$(136)+STRING$(3,0)+CHR$(34)+STRING$(3,0),9
90 LINE(X,Y)-STEP(R*COS(K*T),-R*SIN(K*T)),15: X=POINT(0): Y=POINT(1)
100 NEXT
110 LINE-(280,Y),7,,&HAAAA
120 REM The wave, with one more term each time
130 VIEW(280,120)-(630,360),,8: WINDOW(0,-1.5)-(4*PI,1.5)
140 FOR N=1 TO TERMS
150 FOR A=0 TO 4*PI STEP .02
160 S=0: FOR K=1 TO 2*N STEP 2: S=S+4/PI*SIN(K*(T+A))/K: NEXT
170 IF A=0 THEN PSET(A,S),8+N ELSE LINE-(A,S),8+N
180 NEXT A
190 M$=MID$(STR$(2*N-1),2): COLOR 8+N: LOCATE 26,N*12-6: PRINT "sin(";M$;"x)/";M$;
200 NEXT N
