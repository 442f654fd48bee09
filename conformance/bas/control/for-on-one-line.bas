for i=1 3 for j=i 3 prompt i j " "
print i j
--- output
11 12 13 22 23 33 44
