10 x=expr()
--- input
2*)
--- output
2*_)
--- status 1
