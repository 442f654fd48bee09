import { basFrontEnd } from '../dialects/bas/front-end.js';
import { beysikFrontEnd } from '../dialects/dartmouth/beysik/front-end.js';
import { ecma55FrontEnd } from '../dialects/dartmouth/ecma55/front-end.js';
import { gwbasicFrontEnd } from '../dialects/microsoft/gwbasic/front-end.js';
import { multicsFrontEnd } from '../dialects/dartmouth/multics/front-end.js';

/** The one list of dialects, by their names for `--dialect`. Of two that fit a text equally well, the earlier wins. */
export const FRONT_ENDS = {
  gwbasic: gwbasicFrontEnd,
  ecma55: ecma55FrontEnd,
  multics: multicsFrontEnd,
  bas: basFrontEnd,
  beysik: beysikFrontEnd,
};

export type DialectName = keyof typeof FRONT_ENDS;

export const BY_PRECEDENCE = Object.keys(FRONT_ENDS) as DialectName[];

/** The default dialect. Unless another is named, it takes every text in which it finds no faulty statement. */
export const [PRESUMED] = BY_PRECEDENCE;

/** The names in alphabetical order, as users see them. */
export const DIALECT_NAMES = BY_PRECEDENCE.toSorted();
