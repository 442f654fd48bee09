10 OPEN "I", 1, "PEOPLE.TXT"
20 WHILE NOT EOF(1): INPUT #1, N$, FLAT$, AGE: PRINT N$; "/"; FLAT$; "/"; AGE: WEND
--- file people.txt
Ann

30

Bo
2nd floor
40

--- output
Ann// 30
Bo/2nd floor/ 40
