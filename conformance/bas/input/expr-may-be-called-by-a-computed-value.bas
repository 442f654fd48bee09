10 x=5
20 print 100(2-10)
30 done
100 g[1]=arg(1)
110 h=g[1]
120 return h()
--- input
x+1
--- output
6
