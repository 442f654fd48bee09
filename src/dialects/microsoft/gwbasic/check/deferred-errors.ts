/**
 * Collects the errors that statements are sure to raise if a run reaches them: syntax errors, type mismatches, missing
 * lines and functions, and loops without partners. The original finds these only as it runs, so none stops a compile.
 */
import { errorText, type GwError } from '../../../../../runtime/abi/microsoft/errors.js';
import type { Code } from '../../../../source/codes.js';
import type { Span } from '../../../../source/span.js';
import type { DeferredError } from '../../shared/syntax/tree.js';
import { fullName, isMismatch, stemOf, suffixOf, type TypeTable, wantsString } from '../../shared/syntax/types.js';
import { parseErrorsIn } from '../syntax/statements.js';
import { type Statement, targetsOf } from '../syntax/tree.js';
import type { CheckedProgram } from './program.js';

const deferredError = ({ at, end }: Span, error: GwError, code: Code, cause?: string): DeferredError => ({
  error,
  code,
  message: errorText(error) + (cause ? `: ${cause}` : ''),
  at,
  end,
});

export function findDeferredErrors(program: CheckedProgram): { statement: Statement; deferredError: DeferredError }[] {
  const { listing, facts, flow } = program;
  const defined = new Set(listing.all('def').map(({ name }) => stemOf(name.name)));
  // CHAIN MERGE may bring in the lines and functions that seem to be missing.
  const isWhole = !listing.all('chain').some(({ merges }) => merges);
  // The types in an unreachable statement are unknown, since it may be meant to follow any DEFINT or its kin.
  const hasDeftypes = listing.all('deftype').length > 0;
  const isDoubtful = (index: number): boolean => hasDeftypes && !facts.isReached(index);
  return listing.statements.flatMap((statement, index) => {
    const tables = statement.kind === 'def' ? facts.tables : facts.tablesAt(index);
    const unread = parseErrorsIn(statement);
    const missing = [
      ...targetsOf(statement)
        .filter((target) => listing.indexOf(target) === undefined)
        .map((target) => deferredError(target, 'undefinedLine', 'undefined-line', `there is no line ${target.line}`)),
      ...statement.uses
        .filter(({ kind, name }) => kind === 'call' && !defined.has(stemOf(name)))
        .map((call) =>
          deferredError(call, 'undefinedFunction', 'undefined-function', `there is no DEF FN${call.name}`),
        ),
    ];
    const unpaired = flow.isStrict || ['while', 'wend'].includes(statement.kind) ? unpairedLoop(program, index) : [];
    const deferredErrors =
      unread.length > 0
        ? unread
        : [
            ...mismatches(statement, tables).slice(0, isDoubtful(index) ? 0 : 1),
            ...(isWhole ? missing : []),
            ...unpaired,
          ];
    return deferredErrors.map((each) => ({ statement, deferredError: each }));
  });
}

export function unpairedLoop({ listing, flow: { pairing } }: CheckedProgram, index: number): DeferredError[] {
  const statement = listing.statements[index];
  if (pairing.partners.has(index) || pairing.mismatches.has(index)) return [];
  switch (statement.kind) {
    case 'for':
      return [deferredError(statement, 'forWithoutNext', 'for-without-next')];
    case 'next':
      return [...pairing.mismatches.values()].includes(index)
        ? [
            deferredError(
              statement,
              'nextWithoutFor',
              'mismatched-next',
              'the loop that ends here has another variable',
            ),
          ]
        : [deferredError(statement, 'nextWithoutFor', 'next-without-for')];
    case 'while':
      return [deferredError(statement, 'whileWithoutWend', 'unbalanced-block')];
    case 'wend':
      return [deferredError(statement, 'wendWithoutWhile', 'unbalanced-block')];
    default:
      return [];
  }
}

function mismatches(statement: Statement, tables: TypeTable[]): DeferredError[] {
  const mismatch = (span: Span, cause: string): DeferredError =>
    deferredError(span, 'typeMismatch', 'type-mismatch', cause);
  const found = statement.constraints
    .filter((constraint) => tables.every((table) => isMismatch(constraint, table)))
    .map((constraint) =>
      mismatch(constraint.expression, `a ${wantsString(constraint, tables[0]) ? 'string' : 'number'} is expected`),
    );
  const suffixes = (names: { name: string }[], table: TypeTable) =>
    names.map(({ name }) => suffixOf(fullName(name, table)));
  if (statement.kind === 'for' && tables.every((table) => suffixes([statement.variable], table)[0] === '#'))
    found.push(mismatch(statement.variable, 'the variable of a FOR cannot be a double'));
  if (statement.kind === 'swap' && tables.every((table) => new Set(suffixes(statement.targets, table)).size > 1))
    found.push(mismatch(statement, 'SWAP needs two of one type'));
  return found;
}
