10 OPEN "DATA.TXT" FOR INPUT AS #1
20 INPUT #1,A,B,C$,D$,E$,F: PRINT A;B;"[";C$;"][";D$;"][";E$;"]";F;EOF(1)
30 INPUT #1,G
--- options --strict
--- file data.txt
  1 2,"x, y" , plain text
,
7
--- output
 1  2 [x, y][plain text][] 7 -1
Input past end in 30
--- status 1
