10 ON ERROR GOTO 90
20 POKE "far"
30 X=LEN(LEFT$("abc","d"
40 X=SQR("x"
50 PSET 5
60 RETURN HOME
70 RESTORE START
80 END
90 PRINT "error";ERR;"in";ERL: RESUME NEXT
--- output
error 13 in 20
error 13 in 30
error 2 in 40
error 5 in 50
error 3 in 60
error 8 in 70
