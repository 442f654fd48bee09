10 PRINT LEN(INKEY$): LINE INPUT A$: PRINT A$; LEN(INKEY$)
--- input
all
more
--- output
 0
all 0
