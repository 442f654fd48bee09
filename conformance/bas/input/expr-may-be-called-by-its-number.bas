10 f=_8
20 x=5
30 print f()
--- input
x+1
--- output
6
