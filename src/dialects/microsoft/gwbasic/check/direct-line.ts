/** A direct line is one that is typed without a number. Its statements are appended to those of the stored program. */
import { errorText } from '../../../../../runtime/abi/microsoft/errors.js';
import { isSessionFeature } from '../../shared/syntax/builtins.js';
import { parseLine } from '../syntax/statements.js';
import type { ListingLine } from '../syntax/tokens.js';
import { type Statement, targetsOf } from '../syntax/tree.js';
import { synthetic } from './events.js';

/** What the original's ERL gives after an error in a direct line. */
export const DIRECT_LINE_NUMBER = 65_535;

/**
 * Parses a direct line. `eventHandlers` are the lines that the stored program's ON KEY and its kin name. A direct line
 * may name no others, since the program's polls and dispatcher are made for those alone.
 */
export function directStatements(
  source: ListingLine,
  isStrict: boolean,
  eventHandlers: readonly number[],
): Statement[] {
  const needsNumber = (statement: Statement): boolean =>
    statement.kind === 'def' ||
    (statement.kind === 'onEvent' && targetsOf(statement).some(({ line }) => !eventHandlers.includes(line)));
  const refused = (statement: Statement): Statement => {
    const { at, end } = statement;
    const deferredError = {
      error: 'illegalDirect',
      code: 'needs-line-number',
      message: errorText('illegalDirect'),
      at,
      end,
    } as const;
    return { ...synthetic(statement, { kind: 'invalid', deferredError, keyword: '' }), end };
  };
  const statements = parseLine(source, DIRECT_LINE_NUMBER, 0, isStrict);
  return [
    ...statements.map((each) => (needsNumber(each) ? refused(each) : each)),
    synthetic({ source, line: DIRECT_LINE_NUMBER, at: source.text.length }, { kind: 'endOfText' }),
  ];
}

/** Whether the session must carry a statement out, since it is about the program's text, as LIST and SAVE are. */
export const isForSession = (statement: Statement): boolean =>
  statement.kind === 'invalid' && isSessionFeature(statement.deferredError.feature);

/**
 * Whether a direct line may run some of the program, or change how it handles errors. The errors of any other direct
 * line never reach a handler.
 */
export const reachesProgram = (statements: readonly Statement[]): boolean =>
  statements.some(
    (each) => targetsOf(each).length > 0 || ['run', 'return', 'resume', 'onError', 'chain'].includes(each.kind),
  );
