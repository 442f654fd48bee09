10 ' Keeps a stock list in a random file, whose numbers are in Microsoft Binary Format.
20 ON ERROR GOTO 300
30 OPEN "STORES.TMP" AS #1 LEN=18
40 FIELD #1,12 AS ITEM$,2 AS COUNT$,4 AS PRICE$
50 READ A$,N%,P
60 LSET ITEM$=A$: LSET COUNT$=MKI$(N%): LSET PRICE$=MKS$(P)
70 PUT #1: GOTO 50
80 ' Sell 40 of the second item, and list what is left.
90 GET #1,2: LSET COUNT$=MKI$(CVI(COUNT$)-40): PUT #1,2
100 FOR R=1 TO LOF(1)/18
110   GET #1,R: WORTH=CVI(COUNT$)*CVS(PRICE$): TOTAL=TOTAL+WORTH
120   PRINT USING "& #### $$#,###.##";ITEM$;CVI(COUNT$);WORTH
130 NEXT
140 PRINT "Total";TAB(19);USING "$$#,###.##";TOTAL
150 CLOSE: KILL "STORES.TMP"
160 END
200 DATA Resistors,2500,.04, Valves,140,12.5, Copper wire,36,8.75
300 IF ERR=4 THEN RESUME 80 ' The data have run out.
310 ON ERROR GOTO 0
