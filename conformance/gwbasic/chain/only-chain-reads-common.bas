10 ON ERROR GOTO 60
20 COMMON X,"Y"
30 PRINT "passed": CHAIN "next"
40 X=7: CHAIN "next",,ALL
60 PRINT "error";ERR;"in";ERL: RESUME NEXT
--- file NEXT.BAS
10 PRINT X
--- output
passed
error 2 in 20
 7
