10 ON ERROR GOTO 30
20 ERROR 200
30 PRINT ERR: X=1/0
--- output
 200
Division by zero in 30
--- status 1
