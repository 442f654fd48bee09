10 REM The Ising magnet on a torus, with a function that wraps round, and its constants in DATA
20 INPUT M
30 READ L,T:DIM S(L-1,L-1)
40 DATA 64,2.3
50 DEF FNW(X)=(X+L) MOD L
60 FOR I=0 TO L-1:FOR J=0 TO L-1:S(I,J)=1:NEXT J,I
70 FOR K=1 TO M
80 FOR I=0 TO L-1:FOR J=0 TO L-1
90 E=2*S(I,J)*(S(FNW(I+1),J)+S(FNW(I-1),J)+S(I,FNW(J+1))+S(I,FNW(J-1)))
100 IF E>0 THEN IF RND>=EXP(-E/T) THEN 120
110 S(I,J)=-S(I,J):F=F+1
120 NEXT J,I
130 NEXT K
140 PRINT F
