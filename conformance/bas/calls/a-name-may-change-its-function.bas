10 f=100
20 for i=1 3
30 print f(9)
40 f=sqr
50 if i==2 f=50+60
60 next
70 done
100 return arg(1)+1
110 return arg(1)*2
--- output
10
3
18
