/**
 * The signature of each built-in function: a letter for each argument, a colon, and a letter for the result. `n` is a
 * number, `s` a string and `a` either. A result of `a` has the kind of the argument. A `|` separates forms with
 * different numbers of arguments, so `sn|snn:s` is `MID$(a$, i)` or `MID$(a$, i, n)`.
 */
export const BUILTINS = {
  ABS: 'a:a',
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
  INKEY$: ':s',
  INP: 'n:n',
  INPUT$: 'n|nn:s',
  INSTR: 'ss|nss:n',
  INT: 'a:a',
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
  PEEK: 'n:n',
  PEN: 'n:n',
  PLAY: 'n:n',
  PMAP: 'nn:n',
  POINT: 'n|nn:n',
  POS: 'a:n',
  RIGHT$: 'sn:s',
  RND: '|n:n',
  SCREEN: 'nn|nnn:n',
  SGN: 'n:n',
  SIN: 'n:n',
  SPACE$: 'n:s',
  SQR: 'n:n',
  STICK: 'n:n',
  STR$: 'n:s',
  STRIG: 'n:n',
  STRING$: 'na:s',
  TAN: 'n:n',
  TIME$: ':s',
  TIMER: ':n',
  VAL: 's:n',
} as const;
export type Builtin = keyof typeof BUILTINS;

export const isBuiltin = (word: string): word is Builtin => Object.hasOwn(BUILTINS, word);
export const formsOf = (name: Builtin): string[] => BUILTINS[name].split(':')[0].split('|');

/** Whether a feature is a command that only direct mode can carry out. In any other run it is not implemented. */
export const isSessionFeature = (feature = ''): boolean =>
  /^(CONT|DELETE|EDIT|LIST|LOAD|MERGE|RENUM|SAVE)\b/.test(feature);

/** The functions that the original has and basjit lacks, which reach machine code or DOS. */
export const LACKING_FUNCTIONS: ReadonlySet<string> = new Set('ENVIRON ERDEV EXTERR IOCTL USR VARPTR'.split(' '));
