10 print 100.25() " " 110()
20 done
100 return arg(0)
110 return
--- output
100.25 0
