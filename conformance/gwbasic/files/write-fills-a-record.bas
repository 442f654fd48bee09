10 OPEN "R" AS 1 LEN=10: FIELD 1,8 AS R$,2 AS E$
20 WRITE #1,"abc",12: PUT 1,1: WRITE #1,7: PUT 1,2
30 FOR I=1 TO 2: GET 1,I: PRINT "[";R$;"]";E$=CHR$(13)+CHR$(10): NEXT
40 WRITE #1,"too long!"
--- output
["abc",12]-1
[7       ]-1
FIELD overflow in 40
--- status 1
