10 a=1
20 b=2
30 c=3
save 20 30
--- output
--- leaves save-writes-a-range-over-the-file.bas
20 b=2
30 c=3
