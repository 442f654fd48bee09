10 x=55(1)
--- output
10 x=55(1)
label not found
--- status 1
