10 for i=1 2
20 print i
--- output
1:1: error: for/next imbalance
--- status 2
