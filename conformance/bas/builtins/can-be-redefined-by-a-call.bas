10 sin=cos
20 return 7
for i=1 2 print sin(0) " " 10()
--- output
0 7
1 7
