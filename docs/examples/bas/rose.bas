10 comment Maurer's rose: 360 chords of the curve r = sin(6t), 71 degrees apart.
20 degree = atn(1) / 45
30 for k = 0 360
40   t = 71 * k * degree
50   r = .45 * sin(6*t)
60   draw .5+r*cos(t) .5+r*sin(t) k>0
70 next
80 draw .02 .02 0
90 display "n = 6, d = 71"
100 print "360 chords drawn"
