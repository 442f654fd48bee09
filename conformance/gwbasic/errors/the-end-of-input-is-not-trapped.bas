10 ON ERROR GOTO 30
20 INPUT A
30 RESUME
--- output
?
Input past end in 20
--- status 1
