10 a[32767]=1
20 a[32768]=1
--- options --strict
--- output
20 a[32768]=1
subscript out of range
--- status 1
