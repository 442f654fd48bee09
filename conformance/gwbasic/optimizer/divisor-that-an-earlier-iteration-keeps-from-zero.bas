10 REM The root fails at I=100, so the division never meets I=101, even in a group of lanes.
20 DIM A(900): INPUT N,M
30 FOR R=1 TO M: FOR I=2 TO N
40 A(I)=INT(100000/(101-I))+SQR(99-I)/3+SQR(I)/7
50 NEXT I: PRINT A(5): NEXT R
--- input
200,3
--- output
? Illegal function call in 40
--- status 1
