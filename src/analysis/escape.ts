import { instructionsOf } from '../ir/graph.js';
import type { Func, Program } from '../ir/ir.js';

/** The closed arrays of a function that runs once, apart from those that another function may reach. */
export function nonEscapingClasses(func: Func, { functions }: Program): Set<string> {
  const own = new Set(func.runsOnce ? func.nonEscapingArrays.keys() : []);
  for (const other of functions.filter((each) => own.size > 0 && each !== func))
    for (const { aliasClass } of instructionsOf(other)) own.delete(aliasClass as string);
  return own;
}
