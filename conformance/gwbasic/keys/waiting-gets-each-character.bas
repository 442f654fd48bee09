10 FOR I=1 TO 4
20 WHILE INKEY$<>"": WEND
30 A$="": WHILE A$="": A$=INKEY$: WEND: PRINT ASC(A$);
40 NEXT
--- input
aé
b
--- output
 97  130  13  98
