10 PRINT -2^2; 2^3^2; 0^0
20 END
--- options --strict
--- output
-4  64  1
