10 f=1
20 for i=1 171 f=f*i
30 print 1/f
--- output
30 print 1/f
overflow
--- status 1
