/** How a failed `check` or `index` raises its fault. */
import { type Fault, faultCode } from '../../runtime/abi/faults.js';
import type { Func, Value } from './ir.js';

/** The routines that a failed check may call, though the IR does not name them. */
export const FAULT_ROUTINES = ['raiseFault', 'raiseFaultFor', 'raiseFaultBecause'] as const;

export interface Raising {
  readonly routine: (typeof FAULT_ROUTINES)[number];
  /** The routine's first arguments. */
  readonly constants: Value[];
  /** Its other arguments, which are yet to be converted to doubles. */
  readonly numbers: Value[];
}

export function raisingOf(func: Func, { op, args, fault, cause }: Value): Raising {
  const code = func.constant('i32', faultCode(fault as Fault));
  const numbers = args.slice(op === 'index' ? 2 : 1);
  if (cause === undefined)
    return { routine: numbers[0] ? 'raiseFaultFor' : 'raiseFault', constants: [code], numbers: numbers.slice(0, 1) };
  return {
    routine: 'raiseFaultBecause',
    constants: [code, func.constant('i64', cause)],
    numbers: [0, 1].map((at) => numbers[at] ?? func.constant('f64', 0)),
  };
}
