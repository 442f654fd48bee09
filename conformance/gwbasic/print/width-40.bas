10 WIDTH 40: PRINT 1,2,3
20 PRINT STRING$(45,"x");TAB(43);"y"
30 WIDTH 60
--- output
 1             2
 3
xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx
xxxxx
  y
Illegal function call in 30
--- status 1
