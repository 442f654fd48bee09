10 ON ERROR GOTO 30
20 INPUT A: PRINT A: END
30 PRINT "not reached"
--- options --echo
--- input
7 2001
1.234.567
5%
−2.5
--- output
? 7 2001
Doubtful input in 20: "7 2001" may be one number or two…
?Redo from start
? 1.234.567
Doubtful input in 20: "1.234.567" has more than one point
?Redo from start
? 5%
Doubtful input in 20: "5%" may be a percentage…
?Redo from start
? -2.5
-2.5
