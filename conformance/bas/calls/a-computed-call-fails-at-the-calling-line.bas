10 f=log
20 for i=0 1 x=(f+0)(1-i)
--- output
20 for i=0 1 x=(f+0)(1-i)
Bad log
--- status 1
