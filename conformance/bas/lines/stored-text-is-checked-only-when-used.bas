10 print (
print "fine"
10 print "mended"
run
--- output
fine
mended
