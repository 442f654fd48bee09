import { jumpsOf, type Statement } from '../syntax/tree.js';
import { lineStarts } from './unit.js';

const LEAVING = new Set<Statement['kind']>(['goto', 'return', 'stop', 'end', 'subend', 'fnend', 'fetch']);

/**
 * For each statement, the indices of those that can run next, as far as jumps decide it. A `gosub` leads both to
 * its subroutine and to the statement after it.
 */
export function successorsOf(statements: readonly Statement[], onFallsThrough: boolean): number[][] {
  const starts = lineStarts(statements);
  return statements.map((statement, index) => {
    const leaves = LEAVING.has(statement.kind) || (statement.kind === 'on' && !statement.isCall && !onFallsThrough);
    const jumps = jumpsOf(statement).flatMap(({ line }) => starts.get(line) ?? []);
    return leaves || index + 1 === statements.length ? jumps : [...jumps, index + 1];
  });
}
