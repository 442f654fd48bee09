import { basFrontEnd } from '../dialects/bas/front-end.js';
import { beysikFrontEnd } from '../dialects/beysik/front-end.js';
import { ecma55FrontEnd } from '../dialects/ecma55/front-end.js';
import { gwbasicFrontEnd } from '../dialects/gwbasic/front-end.js';
import { multicsFrontEnd } from '../dialects/multics/front-end.js';

/** The one list of dialects, by the names that `--dialect` takes. Of two that fit a text equally well, the earlier is taken. */
export const FRONT_ENDS = {
  multics: multicsFrontEnd,
  ecma55: ecma55FrontEnd,
  bas: basFrontEnd,
  beysik: beysikFrontEnd,
  gwbasic: gwbasicFrontEnd,
};

export type DialectName = keyof typeof FRONT_ENDS;

export const BY_PRECEDENCE = Object.keys(FRONT_ENDS) as DialectName[];

/** As they are shown to users: the first, and then by the alphabet. */
export const DIALECT_NAMES = [BY_PRECEDENCE[0], ...BY_PRECEDENCE.slice(1).sort()];

/** For a session that starts with no program: the first, unless an empty file has another's extension. */
export const DEFAULT_DIRECT_MODES: readonly DialectName[] = ['beysik', 'bas'];
