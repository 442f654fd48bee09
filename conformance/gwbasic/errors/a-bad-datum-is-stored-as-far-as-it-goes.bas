10 ON ERROR GOTO 50
20 X=9: READ X: READ A$: PRINT X;A$
30 READ X: PRINT X: END
40 DATA -2.5 kg,none
50 PRINT "error";ERR;"in";ERL: RESUME NEXT
--- output
error 2 in 40
-2.5 -2.5 kg
error 2 in 40
 0
