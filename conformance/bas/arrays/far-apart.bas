10 for i=0 30 a[2^i]=a[2^i-1]=i
20 s=0
30 for i=2 30 s=s+a[2^i]+a[2^i-1]
40 print s
--- output
928
