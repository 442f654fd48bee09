10 PRINT "start"
20 FORI=1TO3
--- options --strict
--- output
start
Syntax error in 20
--- status 1
