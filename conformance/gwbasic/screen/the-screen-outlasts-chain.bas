10 PRINT "first": CHAIN "next"
--- file next.bas
10 PRINT CHR$(SCREEN(1,1));CSRLIN
--- output
first
f 2
