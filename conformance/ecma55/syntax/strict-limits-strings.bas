10 LET A$="123456789012345678"
20 PRINT A$
30 LET A$="1234567890123456789"
40 END
--- options --strict
--- status 1
--- output
123456789012345678
String too long in 30
