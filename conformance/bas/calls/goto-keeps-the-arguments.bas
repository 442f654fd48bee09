10 print 100(2,8)
20 done
100 goto 100+10*arg(1)
110 return 0
120 return arg(2)
--- output
8
