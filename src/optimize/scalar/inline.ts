/**
 * Function inlining. A direct call of a small function is replaced by a copy of its body:
 *
 *     %y = invoke f %x          set each of f's local variables to 0
 *     …                  →      a copy of f's blocks on %x, in which `return %r` is `set f %r; jump after`
 *                               after: %y = get f; …
 *
 * It runs before SSA construction, so the copy needs only its own local variables. A variable with a memory slot is
 * shared with the original. Instructions keep their lines, or take the call's if they have none, so a fault is reported
 * where it would have been.
 *
 * A fatal fault unwinds by returning, so a function's boundary matters where a fault is caught. Nothing is inlined into
 * a function that `catches`, and neither such a function nor one that `isCaught` is inlined.
 */
import { directCallees } from '../../analysis/call-graph.js';
import { Builder } from '../../ir/builder.js';
import { cloneBlocks, splitAtCall } from '../../ir/clone.js';
import { instructionsOf, reversePostorder, sizeOf } from '../../ir/graph.js';
import { type Block, Func, jumpTo, type Program, type Value, type Variable } from '../../ir/ir.js';
import { inlinedInto } from '../../ir/location.js';
import { applyReplacements } from '../../ir/operands.js';
import { isolateBlocks } from '../../ir/reg2mem.js';
import { dropUnusedFunctions } from '../../legalize/unused-functions.js';

const MAX_CALLEE_SIZE = 250;
const GROWTH_PER_FUNCTION = 3000;
/** Calls inside an inlined body are inlined in turn, this many levels down. That also unrolls recursion. */
const MAX_LEVELS = 3;
const MAX_RECURSIVE_GROWTH = 400;

export function inlineFunctions(program: Program): void {
  const called = new Set(program.functions.flatMap(directCallees));
  const templates = new Map([...called].filter(isInlinable).map((func) => [func, snapshot(func)]));
  if (templates.size === 0) return;
  for (const func of program.functions.filter(({ catches, isUnoptimized }) => !catches && !isUnoptimized)) {
    let allowance = directCallees(func).includes(func) ? MAX_RECURSIVE_GROWTH : GROWTH_PER_FUNCTION;
    for (let level = 0; level < MAX_LEVELS; level++) {
      for (const call of instructionsOf(func)) {
        const template = call.callee && templates.get(call.callee);
        const size = template && sizeOf(reversePostorder(template));
        if (!size || size > allowance) continue;
        allowance -= size;
        inlineCall(func, call, template);
      }
      applyReplacements(reversePostorder(func));
    }
    isolateBlocks(func);
  }
  dropUnusedFunctions(program);
}

function isInlinable(func: Func): boolean {
  const blocks = reversePostorder(func);
  return (
    !func.catches &&
    !func.isCaught &&
    !func.isRare &&
    sizeOf(blocks) <= MAX_CALLEE_SIZE &&
    blocks.every(({ end }) => !end.kind.startsWith('gosub'))
  );
}

/** A copy that later inlining into the original does not change. */
function snapshot(func: Func): Func {
  const copy = new Func(func.name, func.result);
  copy.entry.end = jumpTo(cloneBlocks(copy, reversePostorder(func)).get(func.entry) as Block);
  return copy;
}

function inlineCall(func: Func, call: Value, template: Func): void {
  const before = call.block as Block;
  const [, entry, ...others] = reversePostorder(template);
  const body = [...cloneBlocks(func, [entry, ...others]).values()];
  const result: Variable = { name: template.name, type: template.result };

  const after = splitAtCall(func, call, result);
  before.end = jumpTo(body[0]);
  body[0].params.splice(0).forEach((param, index) => (param.replacement = call.args[index]));

  const locals = new Map<Variable, Variable>();
  for (const block of body) {
    block.position = before.position;
    for (const value of block.instructions) {
      value.location = inlinedInto(call.location, value.location);
      if (!value.variable || value.variable.memorySlot) continue;
      if (!locals.has(value.variable)) locals.set(value.variable, { ...value.variable });
      value.variable = locals.get(value.variable);
    }
    if (block.end.kind !== 'return') continue;
    if (block.end.value) new Builder(func, block).set(result, block.end.value);
    block.end = jumpTo(after);
  }
  // A local variable starts as zero in every call, and the copy may run many times.
  const start = new Builder(func, before);
  for (const variable of locals.values()) start.set(variable, 0);
}
