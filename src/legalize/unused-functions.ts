/**
 * Dead-function elimination: keeps only the functions that calls can reach from the exports and the table. It runs
 * first, so that the uses in an unreachable function make no variable shared, and again after inlining.
 */
import { directCallees } from '../analysis/call-graph.js';
import type { Program } from '../ir/ir.js';

export function dropUnusedFunctions(program: Program): void {
  const used = new Set([...program.exports.values(), ...program.table.values()]);
  for (const func of used) for (const callee of directCallees(func)) used.add(callee);
  program.functions = [...used];
}
