10 ON KEY(1) GOSUB 50: KEY(1) ON: A$=STRING$(255,"x")
20 WHILE A$>"": A$=MID$(A$,2): WEND
30 PRINT "waiting"
40 GOTO 40
50 RETURN
--- output
waiting
Input past end in 40
--- status 1
