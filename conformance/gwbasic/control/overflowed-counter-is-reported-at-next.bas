10 F=1E+30
20 FOR I=1 TO 5: PRINT "pass": I=I+F*F: NEXT
30 PRINT "done"
--- output
pass
Overflow
done
