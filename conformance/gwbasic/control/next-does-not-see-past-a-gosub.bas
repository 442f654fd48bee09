10 FOR I=1 TO 2: GOSUB 20
20 PRINT I: NEXT I
--- output
 1
NEXT without FOR in 20
--- status 1
