10 a = 1
20   b=2
30 c=3
list
list 20
list 15 10+20
list 40 50
--- output
10 a = 1
20   b=2
30 c=3
20   b=2
20   b=2
30 c=3
