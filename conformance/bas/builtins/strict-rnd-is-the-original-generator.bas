10 s=rnd()*32768
20 t=s*13077+6925
30 print t-32768*int(t/32768)==rnd()*32768
--- options --strict
--- output
1
