10 goto 30
20 print "skipped"
30 
40 print "reached"
--- output
reached
