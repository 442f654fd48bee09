interface Signature {
  /** A letter for each parameter: `n` a number, `s` a string, `#` a file number. */
  readonly parameters: string;
  /** Whether the last parameter may be repeated. */
  readonly repeats?: boolean;
}

const takes = (parameters: string, repeats = false): Signature => ({ parameters, repeats });

/**
 * The signature of every built-in function of these dialects. One whose name ends in `$` returns a string.
 * `lower/builtins.ts` has their code, and a dialect's record says which of them it has.
 */
export const BUILTINS = {
  abs: takes('n'),
  int: takes('n'),
  sgn: takes('n'),
  sqr: takes('n'),
  mod: takes('nn'),
  max: takes('n', true),
  min: takes('n', true),
  sin: takes('n'),
  cos: takes('n'),
  tan: takes('n'),
  cot: takes('n'),
  atn: takes('n'),
  exp: takes('n'),
  log: takes('n'),
  clg: takes('n'),
  rnd: takes(''),
  det: takes(''),
  num: takes(''),
  tim: takes(''),
  cnt: takes(''),

  /** The argument of `asc` is a bare character and not an expression, so the parser itself turns it into a number. */
  asc: takes('n'),
  len: takes('s'),
  pos: takes('ssn'),
  tst: takes('s'),
  val: takes('s'),
  chr$: takes('n'),
  str$: takes('n'),
  seg$: takes('snn'),
  sst$: takes('snn'),
  mid$: takes('snn'),
  left$: takes('sn'),
  right$: takes('sn'),
  arg$: takes('n'),
  clk$: takes(''),
  dat$: takes(''),
  usr$: takes(''),

  hps: takes('#'),
  loc: takes('#'),
  lof: takes('#'),
  mar: takes('#'),
  per: takes('#s'),
  typ: takes('#s'),
};

export type BuiltinName = keyof typeof BUILTINS;
export const BUILTIN_NAMES = Object.keys(BUILTINS) as BuiltinName[];
