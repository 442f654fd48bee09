10 TOTAL=2: FORK=3: GOTO10=4: NOTE.1=5: print total*fork;goto10;Note.1
20 IF TOTAL=2THEN?"yes"ELSE?"no"
30 GO TO 50 and the rest is never read
40 PRINT "passed over"
50 PRINT 1 0+&H10;&O10;3=>3;2><2;"open
--- output
 6  4  5
yes
 26  8 -1  0 open
