10 FOR I=.5 TO 2: DEFINT I: PRINT I!;: NEXT: PRINT I!;I%
20 FOR J=1 TO 2: DEFINT J: NEXT J!: PRINT J!
30 FOR K=1 TO 2: DEFINT K: NEXT K
--- output
 .5  1.5  2.5  0
 3
NEXT without FOR in 30
--- status 1
