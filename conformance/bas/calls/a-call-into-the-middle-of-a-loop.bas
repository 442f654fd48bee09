10 i=2
20 s=0
30 print 110()
40 done
100 for i=1 4
110 s=s+i
120 next
130 return s
--- output
9
