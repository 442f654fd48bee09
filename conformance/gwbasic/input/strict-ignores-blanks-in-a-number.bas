10 INPUT A: PRINT A
--- options --strict --echo
--- input
7 2001
--- output
? 7 2001
 72001
