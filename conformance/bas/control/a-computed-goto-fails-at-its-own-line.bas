10 x=(100+0)(7)
100 y=1
110 goto arg(1)
--- output
110 goto arg(1)
label not found
--- status 1
