10 ON ERROR GOTO 40
20 SHELL "echo never": X=USR(1): OPEN "COM1:300" AS 1
30 ON ERROR GOTO 0: CALL X
40 PRINT ERR;: RESUME NEXT
--- output
 73  73  73
Advanced Feature in 30: CALL
--- status 1
