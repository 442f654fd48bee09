10 OPEN "O", 1, "OWN.DAT"
20 PRINT #1, "3;4": PRINT #1, "": PRINT #1, "abc": PRINT #1, "1"; CHR$(0); "2": PRINT #1, "x"; CHR$(0); "y": CLOSE
30 OPEN "I", 1, "OWN.DAT": INPUT #1, A, B, C, D, E$
40 PRINT A; B; C; D; E$; EOF(1)
--- output
 3  0  0  12 xy-1
