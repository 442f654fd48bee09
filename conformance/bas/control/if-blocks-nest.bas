10 for i=1 3
20 if i>1
30 if i>2
40 print "three"
50 else
60 print "two"
70 fi
80 else
90 print "one"
100 fi
110 next
--- output
one
two
three
