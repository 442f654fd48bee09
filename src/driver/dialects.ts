import { basFrontEnd } from '../dialects/bas/front-end.js';
import { beysikFrontEnd } from '../dialects/dartmouth/beysik/front-end.js';
import { ecma55FrontEnd } from '../dialects/dartmouth/ecma55/front-end.js';
import { gwbasicFrontEnd } from '../dialects/microsoft/gwbasic/front-end.js';
import { multicsFrontEnd } from '../dialects/dartmouth/multics/front-end.js';

/** The one list of dialects, by the names that `--dialect` takes. Of two that fit a text equally well, the earlier is taken. */
export const FRONT_ENDS = {
  gwbasic: gwbasicFrontEnd,
  ecma55: ecma55FrontEnd,
  multics: multicsFrontEnd,
  bas: basFrontEnd,
  beysik: beysikFrontEnd,
};

export type DialectName = keyof typeof FRONT_ENDS;

export const BY_PRECEDENCE = Object.keys(FRONT_ENDS) as DialectName[];

/** The dialect of every text that has no faulty statement in it, unless another is named. */
export const [PRESUMED] = BY_PRECEDENCE;

/** As they are shown to users. */
export const DIALECT_NAMES = BY_PRECEDENCE.toSorted();
