10 get=arg
15 if 0 get=0
20 print 100(6)
30 done
100 return get(1)+1
--- output
7
