import { jumpsOf, type Statement } from '../syntax/tree.js';
import { lineStarts } from './unit.js';

const LEAVING = new Set<Statement['kind']>(['goto', 'return', 'stop', 'end', 'subend', 'fnend', 'fetch']);

/**
 * The control-flow graph: for each statement, the indices of those that can run next. A `gosub` leads both to its
 * subroutine and to the statement after it. The edges of `for`, `next` and `return` are left to the caller.
 */
export function successorsOf(statements: readonly Statement[], onFallsThrough: boolean): number[][] {
  const starts = lineStarts(statements);
  return statements.map((statement, index) => {
    const leaves = LEAVING.has(statement.kind) || (statement.kind === 'on' && !statement.isCall && !onFallsThrough);
    const jumps = jumpsOf(statement).flatMap(({ line }) => starts.get(line) ?? []);
    return leaves || index + 1 === statements.length ? jumps : [...jumps, index + 1];
  });
}
