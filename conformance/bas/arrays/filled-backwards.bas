10 n=20000
20 for i=1 n a[n-i]=n-i
30 s=0
40 for i=0 n-1 s=s+(a[i]==i)
50 print s
--- output
20000
