10 REM A character far past the end of an empty substring is empty too, even of a string at the very end of memory
20 DIM W$(30000):READ N,K:DATA 30000,255
30 DEF FNC$(S$)=MID$(S$,K,1)
40 FOR I=1 TO N:W$(I)="abc"
50 B$=FNC$(FNC$(W$(I))):C=C+LEN(B$)
60 IF MID$(MID$(MID$(W$(I),K,1),K,1),K,1)="" THEN C=C+1
70 NEXT:PRINT C
--- output
 30000
