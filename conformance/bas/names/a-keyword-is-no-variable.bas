10 x=1+listing
--- output
1:15: error: reserved name
--- status 2
