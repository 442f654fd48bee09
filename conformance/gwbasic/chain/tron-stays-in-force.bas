10 TRON
20 CHAIN "plain"
--- file PLAIN.BAS
30 PRINT "a"
40 CHAIN "ending"
--- file ENDING.BAS
50 PRINT "b": TROFF
60 CHAIN "last"
--- file LAST.BAS
70 PRINT "c": TRON
80 PRINT "d"
--- output
[20][30]a
[40][50]b
c
[80]d
