10 MAT A=ZER
20 END
--- status 2
--- output
1:4: error: "mat" is not part of Minimal BASIC
