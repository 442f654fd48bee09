10 if 0 v=1
20 print "v is " v
--- output
v is 20 print "v is " v
used before set: v
--- status 1
