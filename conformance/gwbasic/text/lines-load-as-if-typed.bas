30 PRINT "three"
10 PRINT "one"
20 PRINT "replaced"
40 PRINT "deleted"
20 PRINT "two"
40
0 PRINT "zero"
--- output
zero
one
two
three
