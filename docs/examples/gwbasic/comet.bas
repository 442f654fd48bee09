10 ' Follows a comet for one orbit by the leapfrog method, in astronomical units and years.
20 DEFDBL A-Z: DEFSNG K
30 PI=3.141592653589793: GM=4*PI*PI
40 ' SQR is single even for a double, so a step of Newton's method finishes it.
50 DEF FNROOT(S)=(SQR(S)+S/SQR(S))/2
60 AXIS=4: ECC=.6#: PERIOD=AXIS*FNROOT(AXIS)
70 X=AXIS*(1-ECC): VY=FNROOT(GM*(1+ECC)/X)
80 KSTEPS=100000!: DT=PERIOD/8/KSTEPS
90 PRINT " Year        x        y"
100 WHILE T<PERIOD-DT
110   FOR K=1 TO KSTEPS
120     X=X+VX*DT/2: Y=Y+VY*DT/2
130     R2=X*X+Y*Y: PULL=GM*DT/(R2*FNROOT(R2))
140     VX=VX-PULL*X: VY=VY-PULL*Y
150     X=X+VX*DT/2: Y=Y+VY*DT/2
160   NEXT
170   T=T+KSTEPS*DT
180   PRINT USING "###.# ###.#### ###.####";T;X;Y
190 WEND
