30 print "kept"
30
30+1
list
--- output
30
31
30 print "kept"
