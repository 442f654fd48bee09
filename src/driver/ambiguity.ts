/** Refuses to guess the dialect of a text where a wrong guess would give wrong results in silence. */
import type { Diagnostic } from '../source/diagnostic.js';
import { remarkNaming } from '../source/heading.js';
import { type Reading, titleOf } from './choice.js';
import { BY_PRECEDENCE, FRONT_ENDS } from './dialects.js';
import type { Readings } from './readings.js';

/** An error with both meanings, if the text has a line that depends on the guess. */
export function explainAmbiguity(taken: Reading, all: Readings): Diagnostic | undefined {
  return olderIdiom(taken, all) ?? signBeforePower(taken);
}

function olderIdiom(taken: Reading, all: Readings): Diagnostic | undefined {
  const tried = new Set<string>();
  for (const { construct, here, there, ...position } of taken.analysis.idioms?.() ?? []) {
    if (tried.has(construct)) continue;
    tried.add(construct);
    const owners = BY_PRECEDENCE.filter((each) => FRONT_ENDS[each].idioms?.has(construct));
    const owner = all.readable(owners).find((each) => all.rivals(each, taken));
    if (!owner) continue;
    const text = position.source.slice(position.column - 1, position.endColumn - 1);
    return {
      ...position,
      severity: 'error',
      code: 'ambiguous-dialect',
      message: `The dialect is in doubt: ${text} ${here} in ${titleOf(taken)}, but ${there} in ${FRONT_ENDS[owner].title}`,
      hint: `make the first line "${remarkNaming(taken.dialect)}" or "${remarkNaming(owner)}", or use --dialect`,
    };
  }
  return undefined;
}

/** Many BASICs that basjit lacks have `MAT`, so their programs fit Multics best. None shares its reading of `-X^2`. */
function signBeforePower(taken: Reading): Diagnostic | undefined {
  const warning = taken.analysis.diagnostics.find(({ code }) => code === 'sign-before-power');
  if (!warning) return undefined;
  return {
    ...warning,
    severity: 'error',
    code: 'ambiguous-dialect',
    message: `The dialect is in doubt: -x^2 means (-x)^2 in ${titleOf(taken)}, which fits best, but -(x^2) in other BASICs`,
    hint: `add the brackets, or make the first line "${remarkNaming(taken.dialect)}"`,
  };
}
