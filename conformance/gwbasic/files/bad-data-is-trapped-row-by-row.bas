10 ON ERROR GOTO 60
20 OPEN "I", 1, "SALES.CSV"
30 WHILE NOT EOF(1): INPUT #1, N$, Q, P: PRINT N$; Q * P
40 WEND: END
60 PRINT "error"; ERR; "in"; ERL: RESUME 40
--- file sales.csv
item,number sold,price
nails,&H10,2#
glue,n/a,3
rope,4,5
--- output
error 13 in 30
nails 32
error 13 in 30
rope 20
