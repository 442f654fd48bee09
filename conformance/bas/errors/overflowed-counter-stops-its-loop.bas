10 x=10^300
20 x=x*x
30 for i=1 10 i=i+(x-x)
--- output
30 for i=1 10 i=i+(x-x)
overflow
--- status 1
