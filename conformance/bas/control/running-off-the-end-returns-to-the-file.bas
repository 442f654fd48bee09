10 n=7
run
n+1
--- output
8
