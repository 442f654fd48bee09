/**
 * Function inlining. A direct call of a small function is replaced by a copy of its body:
 *
 *     %y = invoke f %x          set each of f's local variables to 0
 *     …                  →      a copy of f's blocks on %x, in which `return %r` is `set f %r; jump after`
 *                               after: %y = get f; …
 *
 * It runs before SSA construction, so the copy needs only its own local variables. A variable that other code can see
 * is shared with the original, through its memory slot. The callee's outputs are copied to the caller's variables at
 * each way out, so a number that is passed by reference becomes an SSA value again.
 *
 * Instructions keep their locations, and take from the call's what they lack, so a fault is reported where it would
 * have been. If the call has an exception edge, the copy's faults are given edges too (`legalize/exception-edges.ts`).
 */
import { directCallees } from '../../analysis/call-graph.js';
import { Builder } from '../../ir/builder.js';
import { cloneBlocks, splitAtCall } from '../../ir/clone.js';
import { instructionsOf, reversePostorder, sizeOf } from '../../ir/graph.js';
import { type Block, Func, jumpTo, type Program, type Value, type Variable } from '../../ir/ir.js';
import { inlinedInto, type Location } from '../../ir/location.js';
import { applyReplacements } from '../../ir/operands.js';
import { isolateBlocks } from '../../ir/reg2mem.js';
import { dropUnusedFunctions } from '../../legalize/unused-functions.js';
import { addExceptionEdges, hasChecksInLoops } from '../../legalize/exception-edges.js';

const MAX_CALLEE_SIZE = 400;
const GROWTH_PER_FUNCTION = 3000;
/** Calls inside an inlined body are inlined in turn, this many levels down. That also unrolls recursion. */
const MAX_LEVELS = 4;
const MAX_RECURSIVE_GROWTH = 400;

/** A copy of a function, which later inlining into the original does not change. */
interface Template {
  readonly original: Func;
  readonly blocks: readonly Block[];
  readonly size: number;
  readonly hasChecksInLoops: boolean;
  /** Whether only one call of the function ever sees a variable, so that each inlined copy can have its own. */
  isLocal(variable: Variable): boolean;
}

export function inlineFunctions(program: Program): void {
  const templates = templatesOf(program);
  if (templates.size === 0) return;
  for (const func of program.functions.filter(({ isUnoptimized }) => !isUnoptimized)) {
    let allowance = directCallees(func).includes(func) ? MAX_RECURSIVE_GROWTH : GROWTH_PER_FUNCTION;
    for (let level = 0; level < MAX_LEVELS; level++) {
      for (const call of instructionsOf(func)) {
        const template = call.callee && templates.get(call.callee);
        if (!template || template.size > allowance) continue;
        if (call.block?.end.kind === 'catch' && template.hasChecksInLoops) continue;
        allowance -= template.size;
        inlineCall(program, func, call, template);
      }
      applyReplacements(reversePostorder(func));
    }
    isolateBlocks(func);
  }
  dropUnusedFunctions(program);
}

function templatesOf({ functions }: Program): Map<Func, Template> {
  const templates = new Map<Func, Template>();
  const called = new Set(functions.flatMap(directCallees));
  const candidates = [...called].filter(({ isRare, hasOwnAliasClasses }) => !isRare && !hasOwnAliasClasses);
  if (candidates.length === 0) return templates;
  const shared = new Set<Variable>();
  for (const func of functions)
    for (const { variable } of instructionsOf(func))
      if (variable?.memorySlot && (variable.memorySlot.exposed || variable.memorySlot.owner !== func))
        shared.add(variable);
  // Such a slot is found through the owner's own variable for its frame, which a copy would not set.
  const sharesFrame = new Set([...shared].map(({ memorySlot }) => memorySlot?.frame && memorySlot.owner));
  for (const original of candidates.filter((func) => !sharesFrame.has(func))) {
    const originals = reversePostorder(original);
    const size = sizeOf(originals);
    if (size > MAX_CALLEE_SIZE || originals.some(({ end }) => end.kind.startsWith('gosub'))) continue;
    const blocks = [...cloneBlocks(new Func(original.name, original.result), originals).values()];
    const isLocal = (variable: Variable): boolean => !shared.has(variable);
    templates.set(original, { original, blocks, size, hasChecksInLoops: hasChecksInLoops(blocks), isLocal });
  }
  return templates;
}

function inlineCall(program: Program, func: Func, call: Value, template: Template): void {
  const { original } = template;
  const before = call.block as Block;
  const body = [...cloneBlocks(func, template.blocks).values()];
  const result: Variable = { name: original.name, type: original.result };
  const after = splitAtCall(func, call, result);
  const [next, landing] = after.end.kind === 'catch' ? after.end.edges : [];
  if (next) after.end = jumpTo(next.to);
  before.end = jumpTo(body[0]);
  body[0].params.splice(0).forEach((param, index) => (param.replacement = call.args[index]));

  const locals = new Map<Variable, Variable>();
  const renamed = (variable: Variable): Variable => {
    if (!template.isLocal(variable)) return variable;
    if (!locals.has(variable)) locals.set(variable, { ...variable, memorySlot: undefined });
    return locals.get(variable) as Variable;
  };
  const locations = new Map<Location, Location>();
  const relocated = (own: Location): Location => {
    if (!locations.has(own)) locations.set(own, inlinedInto(call.location, own));
    return locations.get(own) as Location;
  };
  const withOutputs = (to: Block): Block => {
    if (!call.outputs?.some(Boolean)) return to;
    const exit = new Builder(func, func.newBlock(call.location, before.position));
    call.outputs.forEach((target, at) => target && exit.set(target, exit.get(renamed(original.outputs[at]))));
    exit.block.end = jumpTo(to);
    return exit.block;
  };

  const returned = withOutputs(after);
  for (const block of body) {
    Object.assign(block, { position: before.position, location: relocated(block.location) });
    for (const value of block.instructions) {
      value.location = relocated(value.location);
      value.variable &&= renamed(value.variable);
      value.outputs &&= value.outputs.map((target) => target && renamed(target));
    }
    if (block.end.kind !== 'return') continue;
    if (block.end.value) new Builder(func, block).set(result, block.end.value);
    block.end = jumpTo(returned);
  }
  if (landing) addExceptionEdges(program, func, body, withOutputs(landing.to));
  // A local variable starts as zero in every call, and the copy may run many times.
  const start = new Builder(func, before);
  for (const variable of locals.values()) start.set(variable, 0);
}
