10 DATE$="2-29-84": TIME$="23:05": PRINT DATE$;" ";LEFT$(TIME$,5);INT(TIMER/60)
20 DATE$="2-29-85"
--- output
02-29-1984 23:05 1385
Illegal function call in 20
--- status 1
