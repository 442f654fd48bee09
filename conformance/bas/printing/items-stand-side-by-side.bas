10 prompt "a" 1 2
20 prompt "b"
30 print
40 print "x=", 3, "!"
--- output
a12b
x=3!
