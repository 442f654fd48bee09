import { directCallees } from '../analysis/call-graph.js';
import type { Program } from '../ir/ir.js';

export function dropUnusedFunctions(program: Program): void {
  const used = new Set([...program.exports.values(), ...program.table.values()]);
  for (const func of used) for (const callee of directCallees(func)) used.add(callee);
  program.functions = [...used];
}
