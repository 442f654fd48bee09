10 ON ERROR GOTO 50: GOSUB 30: PRINT "main": END
30 ERROR 5: PRINT "resumed": RETURN
50 GOSUB 60: PRINT "handler's call ends": RETURN
60 RESUME NEXT
--- output
resumed
handler's call ends
main
