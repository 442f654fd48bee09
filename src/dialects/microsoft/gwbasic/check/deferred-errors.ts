import { errorText, type GwError } from '../../../../../runtime/abi/microsoft/errors.js';
import type { Code } from '../../../../source/codes.js';
import type { Span } from '../../../../source/span.js';
import type { Flaw } from '../../shared/syntax/tree.js';
import { fullName, isMismatch, stemOf, suffixOf, type TypeTable, wantsString } from '../../shared/syntax/types.js';
import { flawsIn } from '../syntax/statements.js';
import { type Statement, targetsOf } from '../syntax/tree.js';
import type { CheckedProgram } from './program.js';

const flaw = ({ at, end }: Span, error: GwError, code: Code, cause?: string): Flaw => ({
  error,
  code,
  message: errorText(error) + (cause ? `: ${cause}` : ''),
  at,
  end,
});

/** What is sure to fail in each statement, should a run reach it. */
export function findFlaws(program: CheckedProgram): { statement: Statement; flaw: Flaw }[] {
  const { listing, facts, flow } = program;
  const defined = new Set(listing.all('def').map(({ name }) => stemOf(name.name)));
  // An overlay may bring lines and functions.
  const isWhole = !listing.all('chain').some(({ merges }) => merges);
  // A statement that no run reaches may be meant to come after any DEFINT or its kin.
  const hasDeftypes = listing.all('deftype').length > 0;
  const isDoubtful = (index: number): boolean => hasDeftypes && !facts.isReached(index);
  return listing.statements.flatMap((statement, index) => {
    const tables = statement.kind === 'def' ? facts.tables : facts.tablesAt(index);
    const unread = flawsIn(statement);
    const missing = [
      ...targetsOf(statement)
        .filter((target) => listing.indexOf(target) === undefined)
        .map((target) => flaw(target, 'undefinedLine', 'undefined-line', `there is no line ${target.line}`)),
      ...statement.uses
        .filter(({ kind, name }) => kind === 'call' && !defined.has(stemOf(name)))
        .map((call) => flaw(call, 'undefinedFunction', 'undefined-function', `there is no DEF FN${call.name}`)),
    ];
    const unpaired = flow.isStrict || ['while', 'wend'].includes(statement.kind) ? unpairedLoop(program, index) : [];
    const flaws =
      unread.length > 0
        ? unread
        : [
            ...mismatches(statement, tables).slice(0, isDoubtful(index) ? 0 : 1),
            ...(isWhole ? missing : []),
            ...unpaired,
          ];
    return flaws.map((each) => ({ statement, flaw: each }));
  });
}

export function unpairedLoop({ listing, flow: { pairing } }: CheckedProgram, index: number): Flaw[] {
  const statement = listing.statements[index];
  if (pairing.partners.has(index) || pairing.mismatches.has(index)) return [];
  switch (statement.kind) {
    case 'for':
      return [flaw(statement, 'forWithoutNext', 'for-without-next')];
    case 'next':
      return [...pairing.mismatches.values()].includes(index)
        ? [flaw(statement, 'nextWithoutFor', 'mismatched-next', 'the loop that ends here has another variable')]
        : [flaw(statement, 'nextWithoutFor', 'next-without-for')];
    case 'while':
      return [flaw(statement, 'whileWithoutWend', 'unbalanced-block')];
    case 'wend':
      return [flaw(statement, 'wendWithoutWhile', 'unbalanced-block')];
    default:
      return [];
  }
}

function mismatches(statement: Statement, tables: TypeTable[]): Flaw[] {
  const mismatch = (span: Span, cause: string): Flaw => flaw(span, 'typeMismatch', 'type-mismatch', cause);
  const found = statement.demands
    .filter((demand) => tables.every((table) => isMismatch(demand, table)))
    .map((demand) =>
      mismatch(demand.expression, `a ${wantsString(demand, tables[0]) ? 'string' : 'number'} is expected`),
    );
  const suffixes = (names: { name: string }[], table: TypeTable) =>
    names.map(({ name }) => suffixOf(fullName(name, table)));
  if (statement.kind === 'for' && tables.every((table) => suffixes([statement.variable], table)[0] === '#'))
    found.push(mismatch(statement.variable, 'the variable of a FOR cannot be a double'));
  if (statement.kind === 'swap' && tables.every((table) => new Set(suffixes(statement.targets, table)).size > 1))
    found.push(mismatch(statement, 'SWAP needs two of one type'));
  return found;
}
