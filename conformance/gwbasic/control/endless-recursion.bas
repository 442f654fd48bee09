10 GOSUB 10
--- output
Out of memory in 10
--- status 1
