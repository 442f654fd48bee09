10 REM The Ising magnet on a torus, by the method of Metropolis
20 INPUT M
30 L=64:T=2.3:DIM S(L-1,L-1)
40 FOR I=0 TO L-1:FOR J=0 TO L-1:S(I,J)=1:NEXT J,I
50 FOR K=1 TO M
60 FOR I=0 TO L-1:FOR J=0 TO L-1
70 E=2*S(I,J)*(S((I+1) MOD L,J)+S((I+L-1) MOD L,J)+S(I,(J+1) MOD L)+S(I,(J+L-1) MOD L))
80 IF E>0 THEN IF RND>=EXP(-E/T) THEN 100
90 S(I,J)=-S(I,J):F=F+1
100 NEXT J,I
110 NEXT K
120 PRINT F
