/**
 * Interprocedural constant propagation. Tells a function what all its calls have in common:
 *
 *     let n = 12
 *     call "sum": a(), n, s       →      in sum, n is 12, and the function runs once
 *
 * A parameter is replaced by a constant if every call passes that constant, or in a recursion passes the parameter
 * itself. A function runs once if its only call does. Both are exact because every call is in sight: a function that is
 * exported or is in the table is left alone.
 */
import { Graph } from '../../ir/dominators.js';
import { addTo, instructionsOf, reversePostorder } from '../../ir/graph.js';
import type { Block, Func, Program, Value } from '../../ir/ir.js';
import { Loops } from '../../ir/loops.js';
import { mapOperands } from '../../ir/operands.js';

/** The program must be in SSA form. Callers mostly come before their callees, so one sweep finds nearly all. */
export function propagateCalls({ functions, exports, table }: Program): void {
  const calls = new Map<Func | undefined, { caller: Func; call: Value }[]>();
  for (const caller of functions)
    for (const call of instructionsOf(caller)) if (call.callee) addTo(calls, call.callee, { caller, call });
  const isOpen = new Set([...exports.values(), ...table.values()]);
  const loops = new Map<Func, Loops>();
  const isInLoop = (func: Func, { block }: Value): boolean => {
    if (!loops.has(func)) loops.set(func, new Loops(new Graph(func)));
    return !!loops.get(func)?.of(block as Block);
  };

  for (const func of functions) {
    const sites = calls.get(func);
    if (!sites || isOpen.has(func)) continue;
    const [{ caller, call }] = sites;
    func.runsOnce ||= sites.length === 1 && caller.runsOnce && !isInLoop(caller, call);
    const constants = new Map<Value, Value>();
    func.entry.params.forEach((param, at) => {
      const [first, ...others] = sites.map(({ call }) => call.args[at]).filter((arg) => arg !== param);
      if (first?.op === 'const' && others.every(({ op, number }) => op === 'const' && Object.is(number, first.number)))
        constants.set(param, func.constant(param.type, first.number));
    });
    if (constants.size > 0)
      for (const block of reversePostorder(func)) mapOperands(block, (value) => constants.get(value) ?? value);
  }
}
