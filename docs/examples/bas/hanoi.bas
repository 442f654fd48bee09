10 comment The towers of Hanoi.  A line number is called as a function.
20 n = 100(3, 1, 3)
25 print n " moves"
30 done
100 if arg(1) == 0 return 0
110 return 100(arg(1)-1, arg(2), 6-arg(2)-arg(3)) + 200(arg(1), arg(2), arg(3)) + 100(arg(1)-1, 6-arg(2)-arg(3), arg(3))
200 print "disc " arg(1) " from " arg(2) " to " arg(3)
210 return 1
