10 WHILE INKEY$<>"q": N=N+1: WEND: PRINT "heard"
--- input
abq
--- output
heard
