10 print 1
run
10 print 2
20 print 3
run
--- output
1
2
3
