print arg " " sqr " " (_10)(_4)
root=sqr
sqr=abs
print root(16) " " sqr(16)
--- output
-1 -11 4
4 16
