10 REM Stale bytes are cut off. Lines, as of two files that were joined, are not.
20 N$ = "STALE.TXT": T$ = STRING$(200, "x"): GOSUB 100
30 N$ = "JOINED.TXT": T$ = "more" + CHR$(13) + CHR$(10) + CHR$(26)
40 ON ERROR GOTO 50: GOSUB 100
50 PRINT ERR: OPEN "R", 1, N$, 1: PRINT LOF(1): END
100 OPEN "R", 1, N$, 1: FIELD 1, 1 AS B$: T$ = "one" + CHR$(13) + CHR$(10) + CHR$(26) + T$
110 FOR I = 1 TO LEN(T$): LSET B$ = MID$(T$, I): PUT 1: NEXT: CLOSE
120 OPEN "A", 1, N$: PRINT #1, "two": CLOSE
130 OPEN "I", 1, N$
140 WHILE NOT EOF(1): LINE INPUT #1, A$: PRINT A$; " ";: WEND
150 PRINT LOF(1): CLOSE: RETURN
--- output
one two  11
 54
 13
