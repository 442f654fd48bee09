10 CLS 2,: LOCATE ,,0,6,7,: WIDTH 80,25,: KEY 99,"ab"
20 DEF USR3=&HF000
30 IF 1 GOTO PRINT "yes" ELSE PRINT "no"
40 A$="text": PRINT -A$;" ";ABS(A$)+INT("s")
--- output
yes
text texts
