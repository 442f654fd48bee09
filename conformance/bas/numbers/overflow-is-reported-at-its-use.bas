10 x=1e300*1e300
20 print x
--- output
20 print x
overflow
--- status 1
