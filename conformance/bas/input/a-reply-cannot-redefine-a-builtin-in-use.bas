10 x=expr()
20 print sin(0)
--- input
sin=cos
--- output
10 x=expr()
a reply cannot redefine sin
--- status 1
