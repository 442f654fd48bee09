10 K$=INPUT$(1): INPUT A: PRINT K$;A
--- input
y  
12
--- output
? y 12
