10 ON ERROR GOTO 40
20 IF D=0 THEN X=1/D ELSE PRINT "tested again"
30 END
40 D=1: PRINT ERR: RESUME
--- output
 11
tested again
