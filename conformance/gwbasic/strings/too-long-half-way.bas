10 REM "String too long" leaves the variable as it was, and comes before the error of any later operand
20 ON ERROR GOTO 200
30 READ N:DATA 260
40 L$=STRING$(128,"x"):A$="kept"
50 A$=L$+L$+CHR$(300):PRINT E;A$
60 A$=L$+"y"+CHR$(300):PRINT E;A$
70 A$="y"+L$+"z"+A$+L$:PRINT E;A$
80 A$=L$+MID$(L$,2)+"":PRINT LEN(A$)
90 A$="":B$="":C=0
100 FOR I=1 TO N:A$=A$+"a"+"b":B$="c"+B$:NEXT
110 PRINT LEN(A$);RIGHT$(A$,3);LEN(B$);C
120 END
200 E=ERR:C=C+1:RESUME NEXT
--- output
 15 kept
 5 kept
 15 kept
 255
 254 bab 255  138
