10 x=expr()
--- output
10 x=expr()
end of input
--- status 1
