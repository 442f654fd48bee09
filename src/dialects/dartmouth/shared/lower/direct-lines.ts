import { DIRECT_LINE } from '../../../../../runtime/abi/faults.js';
import { UNIT, UNIT_BYTES } from '../../../../../runtime/abi/layouts.js';
import { Func } from '../../../../ir/ir.js';
import { storeControl } from '../../../../lowering/target.js';
import type { Statement } from '../syntax/tree.js';
import { lowerBody } from './body.js';
import { Scope } from './scope.js';

/**
 * Lowers a BEYSIK file of unnumbered statements for `basjit build`, as if each were typed in turn. Each becomes a
 * function, so that a fatal fault ends only that statement. The message names no line.
 */
export function lowerDirectLines(scope: Scope, statements: readonly Statement[]): void {
  const { builder, unit } = scope;
  const { target } = unit.program;
  // A fatal fault ends the run in a main program, but only unwinds in a unit that has a caller. So fake a caller.
  target.unwinds = true;
  builder.store(scope.frame(), builder.i32(target.memory.reserve(UNIT_BYTES)), { offset: UNIT.offsets.caller });
  statements.forEach((statement, position) => {
    const func = Object.assign(new Func('direct', 'none'), { isCaught: true });
    const inner = new Scope(unit, func, false);
    lowerBody(inner, [{ ...statement, line: DIRECT_LINE }]);
    inner.builder.return();

    Object.assign(builder, { line: DIRECT_LINE, position });
    builder.enter(builder.newBlock());
    builder.invoke(func, []);
    storeControl(builder, 'unwinding', 0);
    scope.releaseTemporaries();
  });
}
