10 x=1+20()
15 print "never"
20 print "inner"
print "result " 10()
print "next"
--- output
result inner
next
