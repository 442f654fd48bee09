10 x=log(0)
--- output
10 x=log(0)
Bad log
--- status 1
