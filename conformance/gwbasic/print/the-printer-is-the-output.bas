10 WIDTH LPRINT 20: LPRINT STRING$(25,"p"): LPRINT USING "#.#";2;: PRINT LPOS(0)
20 OPEN "LPT1:" FOR OUTPUT AS 1: OPEN "O",2,"scrn:": PRINT #1,"one": WRITE #2,"two"
--- output
pppppppppppppppppppp
ppppp
2.0 4
one
"two"
