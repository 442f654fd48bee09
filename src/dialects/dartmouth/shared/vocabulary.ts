/** The editor's help for the words that mean the same in several of the Dartmouth dialects. */
import type { Entries } from '../../../source/vocabulary.js';

/** The keywords that all three dialects have. */
export const COMMON_KEYWORDS = {
  GOSUB: ['GOSUB line', 'Calls the subroutine that starts at the line.'],
  GOTO: ['GOTO line', 'Jumps to the line.'],
  RETURN: ['RETURN', 'Goes back to the statement after the latest GOSUB.'],
  IF: ['IF x < y THEN line', 'Jumps if the relation holds.'],
  THEN: ['IF x < y THEN line', 'Names the line to jump to.'],
  FOR: ['FOR v = a TO b [STEP s]', 'Starts a loop. The limit and step are worked out once, and there may be no pass.'],
  TO: ['FOR v = a TO b', 'Gives the limit of a loop.'],
  STEP: ['FOR v = a TO b STEP s', 'Gives what each pass adds to the variable, in place of 1.'],
  NEXT: ['NEXT v', 'Adds the step to v, and starts another pass unless v is then past the limit.'],
  LET: ['[LET] v = x', 'Gives a variable or an element a value.'],
  DEF: ['DEF FNA(x, …) = expression', 'Defines a function of one line.'],
  DIM: ['DIM a(n), b(n, m)', 'Declares the upper bounds of arrays, which are constants. Without it, each is 10.'],
  READ: ['READ v, …', 'Gives each variable the next item of the DATA.'],
  REM: ['REM text', 'A remark.'],
} as const satisfies Entries;

export const COMMON_BUILTINS = {
  ABS: ['ABS(x)', 'The size of x, without its sign.'],
  ATN: ['ATN(x)', 'The arctangent, in radians.'],
  COS: ['COS(x)', 'The cosine of x radians.'],
  EXP: ['EXP(x)', 'e to the power x.'],
  INT: ['INT(x)', 'The largest integer that is not above x.'],
  LOG: ['LOG(x)', 'The natural logarithm.'],
  SIN: ['SIN(x)', 'The sine of x radians.'],
  SQR: ['SQR(x)', 'The square root.'],
  TAN: ['TAN(x)', 'The tangent of x radians.'],
} as const satisfies Entries;

/** Multics and Minimal BASIC have these, from their manuals or as period spellings. BEYSIK lacks them or differs. */
export const AMERICAN_KEYWORDS = {
  RANDOMIZE: ['RANDOMIZE', 'Seeds RND from the clock.'],
  RANDOM: ['RANDOM', 'A period spelling of RANDOMIZE, which --strict refuses.'],
  RESTORE: ['RESTORE', 'Makes READ start again at the first item of the DATA.'],
} as const satisfies Entries;

export const AMERICAN_BUILTINS = {
  RND: ['RND', 'The next random number, from 0 up to but not 1. Each run has the same ones, until RANDOMIZE.'],
  SGN: ['SGN(x)', '-1, 0 or 1, by the sign of x.'],
  POS: ['POS(a$, b$, i)', 'Where b$ first occurs in a$ from position i on, or 0. Positions count from 1.'],
  LEFT$: ['LEFT$(a$, n)', 'The first n characters. Not under --strict.'],
  MID$: ['MID$(a$, i, n)', 'n characters from position i. Not under --strict.'],
  RIGHT$: ['RIGHT$(a$, n)', 'The last n characters. Not under --strict.'],
} as const satisfies Entries;
