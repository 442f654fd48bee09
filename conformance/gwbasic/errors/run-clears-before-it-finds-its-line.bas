10 ON ERROR GOTO 30
20 RUN 25
30 PRINT "trapped"
--- output
Undefined line number in 20
--- status 1
