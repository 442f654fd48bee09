10 DATA 1.50, TWO  WORDS ,"3"
20 READ A$,B$
30 RESTORE
40 READ A,B$
50 PRINT A$;A;B$;"."
60 READ C
70 END
--- options --strict
--- status 1
--- output
1.50 1.5 TWO  WORDS.
String datum read into a numeric variable in 60
