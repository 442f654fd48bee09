10 x=100(1)
100 return arg(2)
--- output
100 return arg(2)
bad arg
--- status 1
