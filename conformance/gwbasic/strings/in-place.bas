10 A$="abcdef": B$=A$: MID$(A$,2,2)="XYZ": MID$(A$,6)="123": PRINT A$;" ";B$
20 LSET B$="go": PRINT "[";B$;"]": RSET B$="go": PRINT "[";B$;"]": RSET B$="far too long": PRINT B$
30 FOR I=1 TO 2: C$="same": PRINT C$;: MID$(C$,1)="n": NEXT: PRINT
40 A$=MID$(A$,3)+A$: SWAP A$,B$: PRINT B$
--- output
aXYde1 abcdef
[go    ]
[    go]
far to
samesame
Yde1aXYde1
