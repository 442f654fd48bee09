import { DIRECT_LINE } from '../../../../../runtime/abi/faults.js';
import { Func } from '../../../../ir/ir.js';
import type { Statement } from '../syntax/tree.js';
import { lowerBody } from './body.js';
import { Scope } from './scope.js';

/**
 * Lowers a BEYSIK file of unnumbered statements for `basjit build`, as if each were typed in turn. Each becomes a
 * procedure, so that a fatal fault ends only that statement. The message names no line.
 */
export function lowerDirectLines(scope: Scope, statements: readonly Statement[]): void {
  const { builder, unit } = scope;
  unit.program.target.unwinds = true;
  statements.forEach((statement, position) => {
    const func = Object.assign(new Func('direct', 'none'), { isRare: true });
    const inner = new Scope(unit, func, false, { procedure: { name: '', isCalled: true } });
    lowerBody(inner, [{ ...statement, line: DIRECT_LINE }]);
    inner.builder.return();

    Object.assign(builder, { line: DIRECT_LINE, position });
    const after = builder.newBlock();
    builder.invokeCatching(func, [], after);
    builder.enter(after);
    builder.call('catchFault');
    scope.releaseTemporaries();
  });
}
