10 REM 4097*4099 is 16793603, between the singles 16793602 and 16793604. The tie goes to the even significand.
20 INPUT A%,B%
30 PRINT CVS(MKS$(A%*B%))
--- options --extended
--- input
4097,4099
--- output
?  16793604
