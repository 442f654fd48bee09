10 ON ERROR GOTO 90
20 ERROR 53,1
30 OPEN "T" FOR OUTPUT AS 1: RESET 1: PRINT #1,"still open"
40 WHILE N<3: N=N+1
50 WEND N
60 PRINT N: END
90 PRINT "error";ERR;"in";ERL: RESUME NEXT
--- output
error 2 in 20
error 2 in 30
error 2 in 50
 1
