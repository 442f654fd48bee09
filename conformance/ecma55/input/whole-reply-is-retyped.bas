10 INPUT N,A$
20 PRINT N;A$;"."
30 END
--- options --echo
--- input
1
1,A,B
X,A
2, YES
--- output
? 1
Not enough input in 10, retype the whole reply
? 1,A,B
Too much input in 10, retype the whole reply
? X,A
Incorrect numeric input "X" in 10, retype the whole reply
? 2, YES
 2 YES.
