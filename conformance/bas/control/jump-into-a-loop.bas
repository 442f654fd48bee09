10 i=2
20 goto 40
30 for i=100 3
40 print i
50 next
--- output
2
3
