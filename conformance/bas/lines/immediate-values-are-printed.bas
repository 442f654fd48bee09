6*7
n=5
(n=n+1)
n
if 1 n
for i=1 2 i
--- output
42
6
