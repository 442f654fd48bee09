10 PRINT (-8)^(1/3)
20 END
--- status 1
--- output
Fractional power of negative number in 10
