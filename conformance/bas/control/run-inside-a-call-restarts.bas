10 print "pass"
20 if expr() x=100(5)
30 return
100 run
--- input
1
0
--- output
pass
pass
30 return
bad return
--- status 1
