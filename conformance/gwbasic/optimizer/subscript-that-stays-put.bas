10 REM Every iteration means the element Q(N), and only the one with P(I)=6 stores it.
20 DEFINT I-N: DIM P(64),Q(64): INPUT N
30 FOR I=0 TO 64: P(I)=I*1.5: NEXT
40 FOR I=0 TO N
50 M=N-I
60 IF ABS(P(I)/6-1)<.1 THEN Q(M+I)=P(I)/12
70 NEXT
80 PRINT Q(N)
--- input
63
--- output
?  .5
