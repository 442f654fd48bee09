10 a$="Lower"+" case"
20 fori=1to2
30 print a$ i**2
40 nexti
50 t=3
60 for i=1 to t step 2
70 print i;rnd(1)*0;
80 next i
--- output
Lower case 1
Lower case 4
 1  0  3  0
