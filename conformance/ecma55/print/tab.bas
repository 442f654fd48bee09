10 PRINT TAB(2.6);"A";TAB(2);"B";TAB(85);"C"
20 PRINT TAB(0);"D"
30 END
--- output
  A
 B  C
TAB argument less than one in 20
D
