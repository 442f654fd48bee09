10 PRINT 1
PRINT 2
20 PRINT 3
PRINT 4
--- output
2:1: error: Direct statement in file (1 more line cannot be loaded)
--- status 2
