10 X=1E30: Y=1/(X*X): PRINT "then"
20 PRINT Y>0
--- options --strict
--- output
Overflow
then
-1
