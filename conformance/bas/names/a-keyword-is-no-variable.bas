10 x=1+listing
--- output
1:8: error: reserved name
--- status 2
