10 REM A field with no sign keeps a place for one, even its only place. Zero then has no digit.
20 PRINT USING "<#^^^^>";30;-30
30 PRINT USING "<###^^^^>";30;0
40 PRINT USING "<+#^^^^>";30
50 PRINT USING "<##.#^^^^>";0
--- output
< E+02><-E+02>
< 30E+00><   E+00>
<+3E+01>
< 0.0E+00>
