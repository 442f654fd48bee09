/**
 * Lowers the exception edges and the outputs of the calls that inlining has left. Wasm's own exceptions are not in
 * every engine, so a fatal fault unwinds by returning with a flag set, and a `catch` becomes a test of that flag.
 *
 * A function that unwinds gives no results, yet its caller must see what it had assigned by then. So each output has a
 * static cell, which the callee keeps up to date, and which the caller reads as soon as the call is over:
 *
 *     f: set y %v                        f: store y's cell, %v; set y %v
 *     main: invoke f to x         →      main: invoke f; set x (load y's cell)
 *           catch next, landing                branch (load unwinding), landing, next
 *
 * A call may enter the caller's own function again, and so overwrite its cells. The caller therefore stores its own
 * outputs again after each call, before it can unwind.
 *
 * When optimizing, a function that has no check in a loop does without all those stores. Whatever may unwind in it gets
 * an exception edge to a return, and the outputs are stored only at the returns and before calls.
 */
import { mayUnwind } from '../analysis/unwinding.js';
import { Builder, rewriteBlock } from '../ir/builder.js';
import { splitBlock } from '../ir/clone.js';
import { instructionsOf, reversePostorder } from '../ir/graph.js';
import { type Block, edgeTo, type Func, type Program, type Value, type Variable } from '../ir/ir.js';
import { applyReplacements } from '../ir/operands.js';
import { isolateBlocks } from '../ir/reg2mem.js';
import { runsOtherCode } from '../ir/routines.js';
import { addExceptionEdges, hasChecksInLoops, isUnwinding } from './exception-edges.js';

/** The address of the cell of each output that some call receives. */
type Cells = ReadonlyMap<Variable, number>;

export function lowerCalls(program: Program, optimize: boolean): void {
  if (!program.unwinds) return;
  const cells = new Map<Variable, number>();
  for (const { callee, outputs = [] } of program.functions.flatMap(instructionsOf))
    for (const [at, output] of callee?.outputs.entries() ?? [])
      if (outputs[at] && !cells.has(output)) cells.set(output, program.memory.reserve(8));

  for (const func of program.functions) {
    let own = func.outputs.filter((output) => cells.has(output));
    if (own.length > 0 && optimize && !mayLoopOverChecks(func)) {
      storeAtReturns(func, program, own, cells);
      own = [];
    } else if (own.length > 0) catchAllCalls(func, program);
    for (const block of reversePostorder(func)) {
      const { kind, edges } = block.end;
      if (kind === 'catch') {
        for (const value of block.instructions) value.isCaught ||= runsOtherCode(value);
        block.end = { kind: 'branch', value: isUnwinding(new Builder(func, block)), edges: edges.toReversed() };
      }
      if (kind !== 'catch' && own.length === 0) continue;
      rewriteBlock(func, block, (value, builder, keep) => {
        const { op, variable, args } = value;
        if (op === 'set' && own.includes(variable as Variable))
          builder.store(cells.get(variable as Variable) as number, args[0]);
        keep();
        if (!runsOtherCode(value)) return;
        receiveOutputs(builder, value, cells);
        for (const output of own) builder.store(cells.get(output) as number, builder.get(output));
      });
    }
  }
}

function receiveOutputs(builder: Builder, call: Value, cells: Cells): void {
  call.callee?.outputs.forEach((output, at) => {
    const target = call.outputs?.[at];
    if (target) builder.set(target, builder.load(target.type, cells.get(output) as number));
  });
  call.outputs = undefined;
}

/** A subroutine's return has no edges yet, so a loop through one would not show. */
function mayLoopOverChecks(func: Func): boolean {
  const blocks = reversePostorder(func);
  return blocks.some(({ end }) => end.kind === 'gosub') || hasChecksInLoops(blocks);
}

function newReturn(func: Func): Block {
  return Object.assign(func.newBlock(func.entry.location, 0), { end: { kind: 'return', edges: [] } });
}

function storeAtReturns(func: Func, program: Program, outputs: readonly Variable[], cells: Cells): void {
  addExceptionEdges(program, func, reversePostorder(func), newReturn(func));
  const blocks = reversePostorder(func);
  applyReplacements(blocks);
  const storeAll = (builder: Builder): void => {
    for (const output of outputs) builder.store(cells.get(output) as number, builder.get(output));
  };
  for (const block of blocks) {
    rewriteBlock(func, block, ({ op }, builder, keep) => {
      // In a deep recursion, a call first allocates a frame (`deep-calls.ts`), and unwinds if it cannot.
      if (op === 'invoke') storeAll(builder);
      keep();
    });
    if (block.end.kind === 'return') storeAll(new Builder(func, block));
  }
  isolateBlocks(func);
}

/** Gives an exception edge, which only returns, to each call that has none. */
function catchAllCalls(func: Func, program: Program): void {
  const unwind = newReturn(func);
  const blocks = reversePostorder(func).filter(({ end }) => end.kind !== 'catch');
  for (const block of blocks) {
    const at = block.instructions.findIndex((value) => runsOtherCode(value) && mayUnwind(value, program));
    if (at < 0) continue;
    const rest = splitBlock(func, block, at + 1);
    block.end = { kind: 'catch', edges: [edgeTo(rest), edgeTo(unwind)] };
    blocks.push(rest);
  }
  isolateBlocks(func);
}
