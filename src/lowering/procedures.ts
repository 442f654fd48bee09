/**
 * Procedures, for any dialect that has them. A procedure is a function that takes its operands, then its frame if it
 * has one, and last the call depth. A call makes only what its callee turns out to need:
 *
 *     record = enterUnit                    if it has files or settings of its own
 *     frame = push                          if it is recursive, and keeps something in memory
 *     invoke body operands, record, frame, depth
 *     catch: end the unwinding              a fatal fault ends only the procedure
 *     free its strings and temporaries      if it has any
 *     pop; leaveUnit
 *
 * So a call of a procedure that only computes is a bare `invoke`, which inlining can remove. The caller does this work,
 * since a callee that unwinds does nothing more. Which procedure is running is known from the locations of its
 * instructions (`legalize/location-table.ts`).
 *
 * A procedure that is never entered twice at once has static storage, like a main program, so the addresses of its
 * arrays are constants. Any other has a frame on a stack (`runtime/library/core/frames.ts`).
 */
import { FRAME_ALIGNMENT, MAX_STACK_FRAME_BYTES, UNIT_BYTES } from '../../runtime/abi/layouts.js';
import { alignUp } from '../../runtime/abi/record.js';
import type { Builder } from '../ir/builder.js';
import { type Func, jumpTo, type Value } from '../ir/ir.js';
import type { Location } from '../ir/location.js';
import type { Storage } from './storage.js';
import { loadControl, storeControl } from './target.js';

/** What a call must know of a compiled procedure. All of it is settled only when every procedure has been lowered. */
export interface Procedure {
  readonly body: Func;
  readonly storage: Storage;
  /** Whether it has a `UNIT` record, whose address is then its last operand. */
  readonly hasRecord: boolean;
  readonly leavesTemporaries: boolean;
  /** Where a fault in closing its files is reported. */
  readonly end: Location;
}

export interface Call {
  readonly operands: readonly Value[];
  /** The caller's variables for the procedure's `outputs`. */
  readonly outputs: Value['outputs'];
  readonly depth: Value;
}

/** Leaves a gap in the code. The function that is returned has `fill` emit the gap's code, with the same builder. */
export function leaveGap(builder: Builder, fill: () => void): () => void {
  const [block, next] = [builder.newBlock(), builder.newBlock()];
  const { location, position } = builder;
  builder.finish(jumpTo(block), next);
  block.end = jumpTo(next);
  return () => {
    Object.assign(builder, { block, location, position });
    fill();
    builder.jump(next);
  };
}

export function emitCall(builder: Builder, procedure: Procedure, { operands, outputs, depth }: Call): void {
  const { body, storage, hasRecord } = procedure;
  const { location } = builder;
  // Code that belongs to no procedure runs at its caller's location, which the callee overwrites.
  const inherited = location.procedure ? undefined : loadControl(builder, 'location');
  const record = hasRecord ? builder.call('enterUnit', UNIT_BYTES) : undefined;
  const watermark = procedure.leavesTemporaries && !record ? loadControl(builder, 'temporaries') : undefined;
  const frame = pushFrame(builder, procedure);

  const [landing, after] = [builder.newBlock(), builder.newBlock()];
  const args = [...operands, ...(record ? [record] : []), ...(storage.frame ? [frame.address] : []), depth];
  builder.invokeCatching(body, args, landing, outputs);
  builder.finish(jumpTo(after), landing);
  builder.slowPath(builder.i32(1), 0, 'catchFault');
  builder.enter(after);

  freeStrings(builder, storage, frame.address);
  frame.pop();
  if (watermark) builder.call('releaseTemporaries', watermark);
  if (record) {
    builder.location = procedure.end;
    builder.call('leaveUnit', record);
    builder.location = location;
  }
  if (inherited) storeControl(builder, 'location', inherited);
}

/**
 * Whether a procedure's memory is a block of the heap, which starts as zeros. Otherwise the procedure must clear it.
 */
export const hasHeapFrame = ({ frame, layout }: Storage): boolean =>
  !!frame && layout.frameBytes > MAX_STACK_FRAME_BYTES;

function pushFrame(builder: Builder, { storage, hasRecord }: Procedure): { address: Value; pop(): void } {
  const frameBytes = alignUp(storage.layout.frameBytes, FRAME_ALIGNMENT);
  const isNeeded = storage.frame && (storage.isAddressed || storage.layout.stringVariables.size > 0);
  if (!isNeeded) return { address: builder.i32(0), pop: () => undefined };
  if (hasHeapFrame(storage)) {
    const address = builder.call('allocateZeroed', frameBytes);
    // `leaveUnit` frees the temporaries, even of a call that a session abandons.
    if (hasRecord) builder.call('makeTemporary', address);
    return { address, pop: () => hasRecord || builder.call('free', address) };
  }
  const [top, limit] = [loadControl(builder, 'stackTop'), loadControl(builder, 'stackLimit')];
  const address = builder.slowPath(builder.op('below', builder.op('sub', limit, top), frameBytes), top, 'growStack');
  storeControl(builder, 'stackTop', builder.op('add', address, frameBytes));
  return {
    address,
    pop() {
      storeControl(builder, 'stackTop', top);
      storeControl(builder, 'stackLimit', limit);
    },
  };
}

/** A static string variable keeps its block, which the next call can then fill without allocating. */
function freeStrings(builder: Builder, { frame, layout }: Storage, base: Value): void {
  const variables = frame ? [...layout.stringVariables.values()].map((offset) => [offset, 1]) : [];
  for (const [offset, count] of [...variables, ...layout.stringArrays])
    builder.call('freeStrings', builder.op('add', base, offset), count);
}
