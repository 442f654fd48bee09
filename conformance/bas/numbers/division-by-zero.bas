10 z=0
20 x=1/z
--- output
20 x=1/z
division by zero
--- status 1
