10 ON ERROR GOTO 80: MKDIR "Sub": OPEN "O",1,"C:\SUB\a.dat": PRINT #1,"in": CLOSE
20 CHDIR "sub": OPEN "I",1,"A.DAT": INPUT #1,A$: CLOSE: PRINT A$
30 OPEN "O",1,"B.DAT": OPEN "O",2,"C.TXT": CLOSE: NAME "b.dat" AS "..\top.dat": FILES
40 CHDIR "..": MKDIR "SUB": RMDIR "sub": CHDIR "none": OPEN "O",1,"none\x": OPEN "O",1,"a*"
50 KILL "sub\*.*": RMDIR "sub": FILES "t??.*": FILES "*.txt"
60 END
80 PRINT ERR;: RESUME NEXT
--- output
in
C:\SUB
C       .TXT      A       .DAT
 2146435072 Bytes free

 75  75  76  76  64
C:\
TOP     .DAT
 2146435072 Bytes free

C:\
 53
