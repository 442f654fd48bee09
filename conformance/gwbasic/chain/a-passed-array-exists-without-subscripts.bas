10 OPTION BASE 1: SCREEN 1: DIM S%(10,5),A(5),B$(2): B$(1)="b"
20 PSET(1,1),2: GET(0,0)-(3,3),S%: CHAIN "middle",,ALL
--- file MIDDLE.BAS
10 ERASE B$: CHAIN "last",,ALL
--- file LAST.BAS
10 PUT(10,10),S%: P=POINT(11,11): PSET(11,11),3: GET(10,10)-(13,13),S%
20 PUT(20,20),S%: Q=POINT(21,21): SCREEN 0: PRINT P;Q
30 ERASE A: DIM A(2,2): A(2,2)=4: PRINT A(2,2);"[";B$(1);"]"
--- output
 2  3
 4 []
