10 print a[1] n
a[1]=4
n=2
goto 10
run
--- output
42
10 print a[1] n
used before set: a[1]
--- status 1
