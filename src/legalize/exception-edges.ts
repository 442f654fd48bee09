/**
 * Exception edges. A fatal fault leaves a function by returning, but an inlined copy has nothing to return from. So
 * each instruction of the copy that may unwind gets a real edge to the call's landing block:
 *
 *     check subscript %ok          branch %ok, next, failed
 *                           →      failed: raise subscript; jump landing
 *     call print …                 next: call print …; branch (load unwinding), landing, rest
 *
 * The later passes then see ordinary control flow, and the landing block gets each variable as it was at the fault.
 * They do less for a branch than for a check, so a loop that has checks is better left in a function of its own.
 */
import { CONTROL, CONTROL_ADDRESS } from '../../runtime/abi/layouts.js';
import { cyclesAmong } from '../analysis/cycles.js';
import { mayUnwind } from '../analysis/unwinding.js';
import { Builder } from '../ir/builder.js';
import { splitBlock } from '../ir/clone.js';
import { raisingOf } from '../ir/faults.js';
import { instructionsIn, successorsOf } from '../ir/graph.js';
import { type Block, edgeTo, type Func, type Program, type Value } from '../ir/ir.js';

export const isUnwinding = (builder: Builder): Value =>
  builder.load('i32', 0, { offset: CONTROL_ADDRESS + CONTROL.offsets.unwinding });

const isCheck = ({ op }: Value): boolean => op === 'check' || op === 'index';

export function hasChecksInLoops(blocks: readonly Block[]): boolean {
  return instructionsIn(cyclesAmong(blocks, successorsOf).flat()).some(isCheck);
}

/** Leaves replacements to be applied, and values that cross blocks. */
export function addExceptionEdges(program: Program, func: Func, blocks: readonly Block[], landing: Block): void {
  // A call that already has an exception edge keeps it.
  const pending = blocks.filter(({ end }) => end.kind !== 'catch');
  for (const block of pending) {
    const at = block.instructions.findIndex((value) => mayUnwind(value, program));
    if (at < 0) continue;
    const rest = splitBlock(func, block, at + 1);
    const value = block.instructions.pop() as Value;
    const builder = Object.assign(new Builder(func, block), { location: value.location });
    pending.push(rest);
    if (value.op === 'invoke') {
      builder.enter(builder.newBlock());
      builder.block.adopt([value]);
      builder.finish({ kind: 'catch', edges: [edgeTo(rest), edgeTo(landing)] });
      continue;
    }
    if (isCheck(value)) {
      branchOnCheck(builder, value, landing);
    } else {
      block.adopt([Object.assign(value, { isCaught: true })]);
      builder.jumpIf(isUnwinding(builder), landing);
    }
    builder.jump(rest);
  }
}

function branchOnCheck(builder: Builder, check: Value, landing: Block): void {
  const failed = new Builder(builder.func, builder.newBlock());
  const start = failed.block;
  const { routine, constants, numbers } = raisingOf(builder.func, check);
  const doubles = numbers.map((number) => failed.convert(number, 'f64'));
  // As a slow path, the call is known to be rare and to write none of the program's memory.
  failed.slowPath(failed.i32(1), 0, routine, ...constants, ...doubles).isCaught = true;
  failed.jump(landing);

  const require = (condition: Value): void => builder.jumpIf(builder.op('not', condition), start);
  const [first, count] = check.args;
  if (check.op === 'check') return require(first);
  require(builder.op('le', 0, first));
  require(builder.op('lt', first, builder.convert(count, 'f64')));
  check.replacement = builder.convert(first, 'i32');
}
