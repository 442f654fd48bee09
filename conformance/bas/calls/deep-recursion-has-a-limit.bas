10 print 100(9999)
20 print 100(10000)
100 if arg(1)==0 return 0
110 return 1+100(arg(1)-1)
--- output
9999
110 return 1+100(arg(1)-1)
out of space
--- status 1
