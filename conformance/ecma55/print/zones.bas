10 PRINT 1,2,3,4,5,6
20 END
--- output
 1               2               3               4               5
 6
