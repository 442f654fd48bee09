10 prin 1
20 printing 2
30 format=3
40 iffy=format
50 print iffy
--- output
1
2
3
