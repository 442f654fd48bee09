10 ON ERROR GOTO 30
20 ERROR 53
30 PRINT "handling"
--- output
handling
No RESUME in 30
--- status 1
