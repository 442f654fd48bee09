10 DIM A%(100000),B#(300,300): A%(100000)=-5: B#(300,300)=2: PRINT A%(100000)*B#(300,300);A%(99999)
20 N=1E6: DIM C(N,N)
--- output
-10  0
Out of memory in 20
--- status 1
