10 REM The inner loop leaves polling to the outer one.
20 DIM A(5000)
30 ON TIMER(.005) GOSUB 90: TIMER ON
40 WHILE DONE = 0
50 FOR I = 1 TO 5000: A(I) = I: NEXT
60 WEND
70 PRINT A(5000)
80 END
90 DONE = 1: RETURN
--- output
 5000
