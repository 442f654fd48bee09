10 ON ERROR GOTO 20: PRINT "open";: STOP
20 PRINT "never"
--- output
open
Break in 10
