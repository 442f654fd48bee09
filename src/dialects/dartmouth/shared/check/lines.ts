/** The checker's entry points, which turn lines into checked units. */
import type { SourceLine } from '../../../../source/diagnostic.js';
import { withAsciiPunctuation } from '../../../../source/punctuation.js';
import { allows } from '../syntax/dialect.js';
import { type ParsedLine, parseLine } from '../syntax/lines.js';
import type { Problems } from '../syntax/problems.js';
import type { Statement } from '../syntax/tree.js';
import { resolveArrays } from './arrays.js';
import { checkFlow } from './flow.js';
import { checkFunctions } from './functions.js';
import { splitUnits } from './structure.js';
import type { ArrayShape, Unit } from './unit.js';

/** Parses and checks a file. Its units can be lowered if `problems` has no error afterwards. */
export function checkFile(lines: readonly SourceLine[], problems: Problems): Unit[] {
  const normalized = withAsciiPunctuation(lines, problems.language.dialect.quotes);
  return checkLines(
    normalized.flatMap((line) => parseLine(line, problems) ?? []),
    problems,
  );
}

/** What a session adds to the main program. */
export interface Additions {
  /** The statements of a direct line, which follow the main program's last. */
  readonly statements: readonly Statement[];
  /** The arrays that already exist in the session. */
  readonly arrays: ReadonlyMap<string, ArrayShape>;
}

/** With `additions`, the first unit is a main program, even if the lines have none. */
export function checkLines(lines: readonly ParsedLine[], problems: Problems, additions?: Additions): Unit[] {
  // To avoid follow-on errors, guess what each line that did not parse was meant to declare.
  const faulty = lines.filter(({ isFaulty }) => isFaulty);
  const texts = faulty.map(({ source }) => source.text.replace(/\s/g, '').toLowerCase());
  const faultyFunctions = new Set(texts.flatMap((text) => /def(fn[a-z]\$?)/.exec(text)?.[1] ?? []));
  const faultyNumbers = new Set(faulty.map(({ number }) => number));
  const hasFaultyLoop = texts.some((text) => /^\d+(fo|fr|n.?e?xt?)|\\(for|next)/.test(text));
  // If a `sub` line did not parse, its body would be checked as part of the wrong unit, so nothing is checked.
  const hasFaultyHeading = allows(problems.language, 'sub') && texts.some((text) => /^\d+sub(?!end)/.test(text));

  const units = splitUnits(hasFaultyHeading ? [] : lines, problems);
  if (additions) {
    if (units[0].name !== undefined) units.unshift(...splitUnits([], problems));
    const [{ statements, all }] = units;
    units[0] = {
      ...units[0],
      statements: [...statements, ...additions.statements],
      all: [...all, ...additions.statements],
    };
  }
  for (const unit of units) {
    checkFlow(unit, problems, faultyNumbers, hasFaultyLoop);
    resolveArrays(unit, problems, unit === units[0] ? additions?.arrays : undefined);
    checkFunctions(unit, problems, faultyFunctions);
    for (const statement of unit.all.filter(({ kind }) => kind === 'setdigits' && !problems.language.extended)) {
      problems.warning(statement, {
        code: 'needs-extended',
        message: '"setdigits" changes the digits only in extended precision',
        hint: 'add --extended',
      });
    }
  }
  return units;
}
