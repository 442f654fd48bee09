10 A$="é╬π": PRINT LEN(A$);ASC(A$);ASC(MID$(A$,2));ASC(RIGHT$(A$,1))
20 PRINT CHR$(201)+CHR$(205)+CHR$(187);CHR$(1);CHR$(27);"]0;x";CHR$(7)
30 INPUT B$: PRINT LEN(B$);B$
--- input
Üµ€
--- output
 3  130  206  227
╔═╗☺←]0;x
?  3 Üµ€
