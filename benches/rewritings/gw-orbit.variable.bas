10 REM An orbit by Runge and Kutta, with the number of equations in a variable, and no integers declared
20 DEFDBL A-H,O-Z
30 NE=4:DIM Y(NE),Z(NE),F(NE),D(4,NE)
40 INPUT N
50 Y(1)=1:Y(4)=1.125:H=1/1024
60 FOR M=1 TO N
70 FOR J=1 TO 4
80 FOR I=1 TO NE
90 IF J=1 THEN Z(I)=Y(I) ELSE IF J=4 THEN Z(I)=Y(I)+D(3,I) ELSE Z(I)=Y(I)+D(J-1,I)/2
100 NEXT I
110 GOSUB 170
120 FOR I=1 TO NE:D(J,I)=H*F(I):NEXT I
130 NEXT J
140 FOR I=1 TO NE:Y(I)=Y(I)+(D(1,I)+2*D(2,I)+2*D(3,I)+D(4,I))/6:NEXT I
150 NEXT M
160 PRINT CSNG(Y(1)):END
170 Q=Z(1)*Z(1)+Z(2)*Z(2):R=Q*SQR(Q)
180 F(1)=Z(3):F(2)=Z(4):F(3)=-Z(1)/R:F(4)=-Z(2)/R
190 RETURN
