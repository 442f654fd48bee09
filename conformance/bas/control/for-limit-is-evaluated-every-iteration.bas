10 n=2
20 for i=.5 n
30 prompt i " "
40 if i<2 n=n+1
50 next
60 print i
--- output
.5 1.5 2.5 3.5 4.5
