10 comment The longest Collatz chain from below 100000.  A sparse array remembers the lengths.
20 best = 1
30 len[1] = 1
40 for n = 2 99999
50   x = n
60   steps = 0
70   half = int(x/2)
80   if x == 2*half
90     x = half
100   else
110     x = 3*x + 1
120   fi
130   steps = steps + 1
140   if x >= n goto 70
150   len[n] = steps + len[x]
160   if len[n] > len[best] best = n
170 next
180 print best " starts a chain of " len[best]
