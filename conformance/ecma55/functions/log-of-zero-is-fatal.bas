10 PRINT LOG(0)
20 END
--- status 1
--- output
Log of zero in 10
