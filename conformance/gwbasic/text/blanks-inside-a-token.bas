10 PRINT &O 21;&O1 0;INPUT $(2)
--- input
ab
--- output
 17  8 ab
