10 A$=INPUT$(1): INPUT B: C$=INPUT$(1): INPUT D
20 E$=INPUT$(1): INPUT F: PRINT A$;B;C$;D;E$;F
--- input
y
1
n2
z
--- output
? ? ? y 1 n 2 z 0
