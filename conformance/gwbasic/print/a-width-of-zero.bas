10 WIDTH LPRINT 0: LPRINT "not";TAB(6);"broken"
20 WIDTH "SCRN:",0
--- output
not  broken
Illegal function call in 20
--- status 1
