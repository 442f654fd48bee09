10 print "never"
20 if x<1 then 10;
run
--- output
20 if x<1 then _10;
--- status 2
