10 print 100(200,3) " " 100(sqr,81) " " 300()(5)
20 done
100 return arg(1)(arg(1)(arg(2)))
200 return arg(1)*arg(1)
300 return 200
--- output
81 3 25
