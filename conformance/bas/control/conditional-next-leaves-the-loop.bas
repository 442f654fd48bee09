10 for i=1 10
20 if i*i<20 next
30 print i
--- output
5
