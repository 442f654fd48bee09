10 edit
20 octal 1
--- output
1:4: error: edit is left out of this bas
2:4: error: octal is left out of this bas
--- status 2
