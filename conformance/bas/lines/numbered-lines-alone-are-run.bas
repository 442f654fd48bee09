comment the order of entry does not matter
20 print "second"
10 print "old"
10 print "first"
--- output
first
second
