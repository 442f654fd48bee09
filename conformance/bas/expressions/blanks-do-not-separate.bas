print 5 -2
print 5 _2
--- output
3
5-2
