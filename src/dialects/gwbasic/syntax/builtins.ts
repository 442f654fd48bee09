/**
 * A letter for each argument, then a colon and one for the result: `n` is a number, `s` a string and `a` either. Forms with
 * different counts of arguments are parted by `|`.
 */
export const BUILTINS = {
  ABS: 'n:n',
  ASC: 's:n',
  ATN: 'n:n',
  CDBL: 'n:n',
  CHR$: 'n:s',
  CINT: 'n:n',
  COS: 'n:n',
  CSNG: 'n:n',
  CSRLIN: ':n',
  CVD: 's:n',
  CVI: 's:n',
  CVS: 's:n',
  DATE$: ':s',
  EOF: 'n:n',
  ERL: ':n',
  ERR: ':n',
  EXP: 'n:n',
  FIX: 'n:n',
  FRE: 'a:n',
  HEX$: 'n:s',
  INPUT$: 'n|nn:s',
  INSTR: 'ss|nss:n',
  INT: 'n:n',
  LEFT$: 'sn:s',
  LEN: 's:n',
  LOC: 'n:n',
  LOF: 'n:n',
  LOG: 'n:n',
  LPOS: 'a:n',
  MID$: 'sn|snn:s',
  MKD$: 'n:s',
  MKI$: 'n:s',
  MKS$: 'n:s',
  OCT$: 'n:s',
  POS: 'a:n',
  RIGHT$: 'sn:s',
  RND: '|n:n',
  SGN: 'n:n',
  SIN: 'n:n',
  SPACE$: 'n:s',
  SQR: 'n:n',
  STR$: 'n:s',
  STRING$: 'na:s',
  TAN: 'n:n',
  TIME$: ':s',
  TIMER: ':n',
  VAL: 's:n',
} as const;
export type Builtin = keyof typeof BUILTINS;

export const isBuiltin = (word: string): word is Builtin => Object.hasOwn(BUILTINS, word);
export const formsOf = (name: Builtin): string[] => BUILTINS[name].split(':')[0].split('|');

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

/** What the original has and basjit lacks: the screen's memory and graphics, machine code, ports, and direct mode. */
export const LACKING_FUNCTIONS = words(
  'ENVIRON ERDEV EXTERR INKEY$ INP IOCTL PEEK PEN PLAY PMAP POINT SCREEN STICK STRIG USR VARPTR',
);
export const LACKING_STATEMENTS = words(
  'AUTO BLOAD BSAVE CALL CALLS CIRCLE COM CONT DELETE DRAW EDIT ENVIRON IOCTL LIST LLIST MERGE OUT PAINT PALETTE ' +
    'PCOPY PEN POKE PRESET PSET RENUM SAVE SHELL STRIG TERM TIMER TRON VIEW WAIT WINDOW',
);
