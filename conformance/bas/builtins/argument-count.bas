10 x=sin(1,2)
--- output
10 x=sin(1,2)
arg count
--- status 1
