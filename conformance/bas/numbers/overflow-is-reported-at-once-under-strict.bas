10 x=1e300*1e300
20 print x
--- options --strict
--- output
10 x=1e300*1e300
overflow
--- status 1
