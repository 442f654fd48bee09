10 INPUT N: DIM A(N,N+1),S$(N)
20 FOR I=0 TO N: FOR J=0 TO N+1: A(I,J)=10*I+J: NEXT J: S$(I)=STR$(I): NEXT I
30 PRINT A(N,N+1);A(1,0);S$(N)
40 ERASE A,S$: DIM A(2,2,2): PRINT A(2,2,2);"[";S$(N);"]"
50 PRINT A(1,1)
--- input
4
--- output
?  45  10  4
 0 []
Subscript out of range in 50
--- status 1
