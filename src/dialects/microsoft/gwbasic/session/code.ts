import { ENTRY_POINTS } from '../../../../../runtime/abi/module-format.js';
import type { Target } from '../../../../lowering/target.js';
import type { Precision } from '../../shared/lower/expressions/numbers.js';
import type { CheckedProgram } from '../check/program.js';
import { BY_HOST } from '../link.js';
import type { SessionContext } from '../lower/direct-mode.js';
import { Unit } from '../lower/unit.js';

/**
 * Lowers what can be reached from a program's entrance into a side module. The module's start function returns only to
 * go on with another program.
 */
export function lowerForSession(
  target: Target,
  program: CheckedProgram,
  precision: Precision,
  session: SessionContext,
): void {
  const context = { target, precision, succession: BY_HOST, isAlone: false, room: { bytes: Infinity }, session };
  const unit = new Unit(program, context, 'main');
  unit.lower();
  unit.entry.runsOnce = true;
  const builder = target.exported(ENTRY_POINTS.start);
  builder.invoke(unit.entry, []);
  builder.return();
}
