10 OPEN "R",1,"F",2: OPEN "R",2,"F",2: FIELD 1,2 AS A$: FIELD 2,2 AS B$
20 FOR I=1 TO 2: LSET A$=MKI$(I): PUT 1,1: GET 2,1: PRINT CVI(B$);: NEXT
30 OPEN "O",3,"F"
--- output
 1  2
File already open in 30
--- status 1
