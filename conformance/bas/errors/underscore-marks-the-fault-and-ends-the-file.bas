print "before"
x=(1+2
print "after"
--- output
before
x=(1+2_
--- status 2
