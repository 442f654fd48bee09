10 REM The loop ends before its first iteration, so W$(P) is never reached.
20 DIM W$(5): T$="kept": INPUT P,N: P=INT(P)
30 WHILE P>=0 AND P<=5 AND C<N
40 SWAP W$(P),T$: C=C+1
50 WEND
60 PRINT T$;C
--- input
9E7,3
--- output
? kept 0
