10 r=rnd()
20 print 0<=r<1 " " r<>rnd( )
--- output
1 1
