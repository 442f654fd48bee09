10 print expr()+expr()
run
40
--- input
2
--- output
42
