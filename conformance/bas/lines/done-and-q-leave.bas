10 print "in"
20 q
run
print "never"
--- output
in
