10 ' How often do two of N people share a birthday? Tried with RND, and worked out.
20 DEFINT D,I,N
30 TRIALS=20000
40 DIM SEEN(364)
50 PRINT "People  Tried  Exact"
60 FOR N=10 TO 50 STEP 10
70   HITS=0
80   FOR TRIAL=1 TO TRIALS: GOSUB 200: NEXT
90   APART=1: FOR I=1 TO N-1: APART=APART*(1-I/365): NEXT
100   PRINT USING "    ##  #.###  #.###";N;HITS/TRIALS;1-APART
110 NEXT N
120 END
200 ' One room of N people. A day is taken if it bears this room's number.
210 ROOM=ROOM+1
220 FOR I=1 TO N
230   DAY=INT(365*RND)
240   IF SEEN(DAY)=ROOM THEN HITS=HITS+1: RETURN ELSE SEEN(DAY)=ROOM
250 NEXT: RETURN
