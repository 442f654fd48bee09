10 a[2.9]=5
20 a[_.9]=6
30 print a[2] a[0]
40 a[_1]=7
--- output
56
40 a[_1]=7
subscript out of range: the subscript of a is -1, and its bounds are 0 to 2147483646
--- status 1
