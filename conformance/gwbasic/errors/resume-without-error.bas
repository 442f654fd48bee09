10 ON ERROR GOTO 20
20 PRINT "in": RESUME NEXT
--- output
in
RESUME without error in 20
--- status 1
