10 DEFINT K: K=2: INPUT L: PRINT "half a line";
20 CHAIN MERGE "patch",L,ALL
30 PRINT "never"
40 K=K+.6: PRINT TAB(15);K
--- file PATCH.BAS
50 PRINT "patched"
--- input
40
--- output
? half a line    3
patched
