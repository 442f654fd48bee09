10 REM Each inner loop has its counter in a subscript, and yet only the event can end it.
20 ON TIMER(.005) GOSUB 200: TIMER ON
30 FOR K = 1 TO 1
40 D = 0: FOR I = 1 TO 1E30: A(I - 8 * INT(I / 8)) = I: IF D THEN 60
50 NEXT I
60 D = 0: FOR I = 1 TO 1E30: B = I: A(I - B) = I: IF D THEN 80
70 NEXT I
80 D = 0: FOR I = 1 TO 5: A(I) = I: B = 5 * D: SWAP I, B: NEXT I
90 D = 0: FOR I = 1 TO 5: A(I) = I: I! = 5 * D: NEXT I
100 D = 0: FOR J = 1 TO 5: A(J) = J: IF D = 0 THEN 140
110 NEXT J
120 NEXT K
130 PRINT "done": END
140 J = 0: NEXT J
200 D = 1: RETURN
--- output
done
