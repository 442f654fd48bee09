print 2^3==8 " " _2^3 " " 0^5 " " 9^.5
print _8^.5
--- output
1 -8 0 3
Bad exponentiation
--- status 1
