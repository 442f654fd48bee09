/** The reserved words, and the codes by which a tokenized file stores them. */

/** Each row gives the code of its first word, and the others count up from there. `_` stands for an unused code. */
const ROWS: [number, string][] = [
  [0x81, 'END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM STOP PRINT CLEAR LIST NEW ON WAIT'],
  [0x97, 'DEF POKE CONT _ _ OUT LPRINT LLIST _ WIDTH ELSE TRON TROFF SWAP ERASE EDIT ERROR RESUME DELETE AUTO RENUM'],
  [0xac, 'DEFSTR DEFINT DEFSNG DEFDBL LINE WHILE WEND CALL _ _ _ WRITE OPTION RANDOMIZE OPEN CLOSE LOAD MERGE SAVE'],
  [0xbf, 'COLOR CLS MOTOR BSAVE BLOAD SOUND BEEP PSET PRESET SCREEN KEY LOCATE _ TO THEN TAB( STEP USR FN SPC( NOT'],
  [0xd4, "ERL ERR STRING$ USING INSTR ' VARPTR CSRLIN POINT OFF INKEY$"],
  [0xe6, '> = < + - * / ^ AND OR XOR EQV IMP MOD \\'],
  [0xfd81, 'CVI CVS CVD MKI$ MKS$ MKD$ _ _ _ _ EXTERR'],
  [0xfe81, 'FILES FIELD SYSTEM NAME LSET RSET KILL PUT GET RESET COMMON CHAIN DATE$ TIME$ PAINT COM CIRCLE DRAW PLAY'],
  [0xfe94, 'TIMER ERDEV IOCTL CHDIR MKDIR RMDIR SHELL ENVIRON VIEW WINDOW PMAP PALETTE LCOPY CALLS _ _ NOISE PCOPY'],
  [0xfea6, 'TERM LOCK UNLOCK'],
  [0xff81, 'LEFT$ RIGHT$ MID$ SGN INT ABS SQR RND SIN LOG EXP COS TAN ATN FRE INP POS LEN STR$ VAL ASC CHR$ PEEK'],
  [0xff98, 'SPACE$ OCT$ HEX$ LPOS CINT CSNG CDBL FIX PEN STICK STRIG EOF LOC LOF'],
];

export const WORDS_BY_CODE: ReadonlyMap<number, string> = new Map(
  ROWS.flatMap(([first, row]) => row.split(' ').map((word, index) => [first + index, word] as const)).filter(
    ([, word]) => word !== '_',
  ),
);

/** Only the PCjr reserved these, and other programs use them as names. */
const PCJR_WORDS = ['NOISE', 'TERM'];

export const KEYWORDS: ReadonlySet<string> = new Set(
  [...WORDS_BY_CODE.values()].filter((word) => /^[A-Z]/.test(word) && !PCJR_WORDS.includes(word)),
);

/** The statements that the original has and a compiled program lacks: machine code, DOS, and direct mode's commands. */
export const LACKING_STATEMENTS: ReadonlySet<string> = new Set(
  'AUTO CALL CALLS CONT DELETE EDIT ENVIRON IOCTL LIST LLIST MERGE RENUM SAVE SHELL TERM'.split(' '),
);
