10 CLS: PRINT STRING$(80,"=");: LOCATE 5: PRINT CSRLIN;POS(0)
20 PRINT STRING$(80,"-");: LOCATE ,10: PRINT CSRLIN
30 LOCATE 9,80: PRINT "|";: LOCATE 10,80: PRINT "|";: LOCATE 12,1: PRINT SCREEN(10,80)
--- output
================================================================================
 5  4
--------------------------------------------------------------------------------
          7
                                                                               |
                                                                               |
 124
