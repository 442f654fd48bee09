10 WHILE NOT EOF(0): LINE INPUT L$: N=N+1: T$=T$+"/"+L$: WEND
20 PRINT N;T$
--- input
first

é last
--- output
 3 /first//é last
