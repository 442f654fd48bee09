10 FOR I=1 TO 2: FOR J=1 TO 2: GOTO 30
20 NEXT
30 PRINT I;J: NEXT
--- output
 1  1
NEXT without FOR in 30
--- status 1
