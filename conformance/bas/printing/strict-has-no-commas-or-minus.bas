10 print 1,2
20 x=-1
30 x=rnd( )
--- options --strict
--- output
1:11: error: Syntax error
2:6: error: Syntax error
3:11: error: Syntax error
--- status 2
