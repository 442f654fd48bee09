10 ON 1.5 GO TO 20,30
20 PRINT "ONE"
30 GO SUB 50
40 ON 2.5 GOTO 20,30
50 FOR I=3 TO 1 STEP -1
60 PRINT I;
70 NEXT I
80 RETURN
90 END
--- options --strict
--- status 1
--- output
 3  2  1
ON evaluated out of range in 40
