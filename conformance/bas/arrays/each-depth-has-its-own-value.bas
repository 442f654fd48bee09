10 a=1
20 a[1]=2
30 a[1][2]=3
40 a[1,2,3,4]=4
50 print a a[1] a[1,2] a[1][2,3][4]
60 print a[1,2,3]
--- output
1234
60 print a[1,2,3]
used before set: a[1,2,…]
--- status 1
