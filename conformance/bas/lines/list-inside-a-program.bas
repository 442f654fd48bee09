10 list 20
20 done
30 print "never"
--- output
20 done
