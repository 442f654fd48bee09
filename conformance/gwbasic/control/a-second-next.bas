10 FOR I=1 TO 2: FOR J=1 TO 3
20 IF J=2 THEN PRINT "two";: NEXT J: GOTO 40
30 PRINT J;: NEXT J
40 NEXT I: PRINT
50 FOR K=1 TO 2: PRINT "no end"
--- output
 1 two 3  1 two 3
no end
