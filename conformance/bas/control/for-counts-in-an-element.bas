10 k=1
20 for c[k]=1 3 prompt c[1]
30 print " " c[1]
--- output
123 4
