10 INPUT "no mark",N,A(N): PRINT A(2)
30 INPUT D#: PRINT D#
40 PRINT INPUT$(2);ASC(INPUT$(1))
--- input
"2",5
2,5
.1
xy
--- output
no mark?Redo from start
no mark 5
?  .1
xy 13
