10 INPUT "Size";N: PRINT N
--- options --echo
--- input
12
--- output
Size? 12
 12
