10 for i=0 1 x=(100+i)()
100 return
--- output
10 for i=0 1 x=(100+i)()
label not found
--- status 1
