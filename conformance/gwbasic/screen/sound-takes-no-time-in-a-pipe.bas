10 BEEP: SOUND 440,65535: SOUND 440,65535: L=1: T$="CDE": PLAY "MF T32 L=L; XT$; P1 N0. >A#4 <B-..": PRINT PLAY(0)
20 PLAY "XT$;H"
--- output
 0
Illegal function call in 20
--- status 1
