10 for i=0 2
20 goto 100+10*i+.9
30 next
40 goto i
100 prompt "a"
105 goto 30
110 prompt "b"
115 goto 30
120 print "c"
125 goto 30
--- output
abc
40 goto i
label not found
--- status 1
