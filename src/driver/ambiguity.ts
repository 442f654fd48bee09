/**
 * Refuses to guess a dialect where a wrong guess would silently give wrong results. A text can be valid in two dialects
 * and mean something different in each, so finding no errors in it does not settle the choice.
 */
import type { Diagnostic } from '../source/diagnostic.js';
import { remarkNaming } from '../source/heading.js';
import { type Reading, titleOf } from './choice.js';
import { BY_PRECEDENCE, FRONT_ENDS } from './dialects.js';
import type { Readings } from './readings.js';

/** Returns an error that states both meanings, if a line of the text depends on the guess. */
export function explainAmbiguity(taken: Reading, all: Readings): Diagnostic | undefined {
  return olderIdiom(taken, all) ?? signBeforePower(taken);
}

/** Finds an idiom that means something else in another dialect, which fits the text at least as well. */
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

/**
 * Many BASICs that basjit lacks have `MAT`, so their programs fit Multics best. But Multics reads `-X^2` as `(-X)^2`,
 * and none of those BASICs does.
 */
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
