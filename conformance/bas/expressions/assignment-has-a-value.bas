a=b=(c=2)*3
print a b c
if d=0 print "never"
d
--- output
662
0
