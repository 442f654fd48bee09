10 REM Padding of NULs, of more end marks, and of stale text up to a record's end
20 PADDING$ = STRING$(5, 0): GOSUB 100
30 PADDING$ = STRING$(250, 26): GOSUB 100
40 PADDING$ = STRING$(120, "x") + "y": GOSUB 100
50 END
100 OPEN "O", 1, "LOG.TXT": PRINT #1, "one": PRINT #1, CHR$(26); PADDING$;: CLOSE
110 OPEN "A", 1, "LOG.TXT": PRINT #1, "two": CLOSE
120 OPEN "I", 1, "LOG.TXT"
130 WHILE NOT EOF(1): LINE INPUT #1, A$: PRINT A$; " ";: WEND
140 PRINT LOF(1): CLOSE: RETURN
--- output
one two  11
one two  11
one two  11
