10 PRINT SQR(-1)
20 END
--- status 1
--- output
Square root of negative number in 10
