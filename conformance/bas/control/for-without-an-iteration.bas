for i=5 1 print "never"
i
--- output
5
