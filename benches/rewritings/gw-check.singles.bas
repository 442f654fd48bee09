10 REM A cyclic redundancy check, with no integers declared, and the polynomial in a variable
20 P=&H4CD1
30 INPUT M
40 DIM B(999)
50 FOR I=0 TO 999:B(I)=INT(256*RND):NEXT
60 FOR K=1 TO M
70 FOR I=0 TO 999
80 C=C XOR B(I)
90 FOR J=1 TO 8
100 IF C AND 1 THEN C=(C\2) XOR P ELSE C=C\2
110 NEXT J,I
120 B(K MOD 1000)=C AND 255
130 NEXT K
140 PRINT C
