10 INPUT N: DIM W$(30)
20 A$="a": B$="bb": C$="ccc"
30 FOR I=1 TO N: SWAP A$,B$: SWAP B$,C$: NEXT
40 PRINT A$;" ";B$;" ";C$
50 FOR I=0 TO N: W$(I)=CHR$(65+I): NEXT
60 FOR I=1 TO N: SWAP W$(I-1),W$(I): NEXT
70 FOR I=0 TO N: SWAP A$,W$(I): NEXT
80 FOR I=0 TO N: PRINT W$(I);: NEXT: PRINT " ";A$
--- input
20
--- output
? ccc a bb
cccBCDEFGHIJKLMNOPQRSTU A
