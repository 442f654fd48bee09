10 n=4
20 prompt "value? "
30 print 100(3)
40 print expr() " " m
50 done
100 return expr()
200 return arg(1)*10
--- input
n*arg(1)+200(1)
m=_2 the rest is ignored
--- output
value? 22
-2 -2
