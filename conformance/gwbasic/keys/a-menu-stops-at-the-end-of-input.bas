10 ON ERROR GOTO 60
20 GOSUB 50: IF K=49 THEN PRINT "one"
30 IF K$="2" THEN PRINT "two"
40 GOTO 20
50 K$=INKEY$: K=ASC(K$+CHR$(0)): LOCATE 1,1: RETURN
60 PRINT "not trapped"
--- input
12
--- output
one
two
Input past end in 50
--- status 1
