total=3
totally=totals+1
print tota
Tota=9
print total Total
--- output
4
49
