10 x=1
20 print 100(x,x=5,7) " " x
30 done
100 return arg(1)*100+arg(2)*10+arg(3.9)
--- output
157 5
