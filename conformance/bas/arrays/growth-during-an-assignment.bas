10 a[1]=100()
20 print a[1] " " a[5000]
30 done
100 for i=2 5000 a[i]=i
110 return 42
--- output
42 5000
