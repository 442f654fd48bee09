10 a=1
save 20
--- output
no lines to save
--- status 1
