10 ON ERROR GOTO 30
20 ERROR 21
30 ON ERROR GOTO 0
--- output
Unprintable error in 20
--- status 1
