10 s = 8190
20 r = expr()
30 c = 0
40 for n = 1 r
50 for i = 0 s
60 f[i] = 1
70 next
80 for i = 0 s
90 if f[i] == 0 goto 170
100 p = i + i + 3
110 k = i + p
120 if k > s goto 160
130 f[k] = 0
140 k = k + p
150 goto 120
160 c = c + 1
170 next
180 next
190 print c
