10 zebra=1
20 m[2,70000]=.5
30 a=3
40 zebra=4
50 m[1]=_1
60 dump
--- output
zebr=4
m[2][70000]=.5
a=3
m[1]=-1
