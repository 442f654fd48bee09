/**
 * Function splitting. SSA construction and the engines' register allocators both take worse than linear time, so a huge
 * main program would take too long to compile, with or without optimization. It is cut into *parts* of consecutive
 * lines, and becomes a trampoline that calls them:
 *
 *     main:                      main: next = 0; while next ≠ -1: next = (the part that has entry `next`)(next)
 *       A                →       part0(entry): A; return 1
 *       B; if c go to A          part1(entry): B; if c return 0; return -1
 *
 * Each block that an edge from outside its part leads to is a numbered entry. A part starts with a switch among its
 * entries, and an edge that leaves it becomes a return of the number to go on at. Variables cross in memory; see
 * `live-in-out.ts`. The blocks must be isolated, and `GOSUB` returns resolved.
 */
import { Builder } from '../ir/builder.js';
import { cloneBlocks } from '../ir/clone.js';
import { reversePostorder, sizeOf } from '../ir/graph.js';
import { type Block, Func, jumpTo, type Program, type Variable } from '../ir/ir.js';
import { type LiveIn, storeLiveOutVariables } from './live-in-out.js';

const MAX_FUNCTION_SIZE = 12_000;
const PART_SIZE = 1500;
/** A variable that is live at more of a part's entries than this is loaded once, ahead of the switch among them. */
const MAX_OWN_LOADS = 3;
const FINISHED = -1;

export function splitHugeFunctions(program: Program): void {
  // Only a function that cannot be re-entered may keep its variables at fixed addresses.
  for (const func of program.functions.filter(({ entry, result }) => entry.params.length === 0 && result === 'none')) {
    const blocks = reversePostorder(func);
    if (sizeOf(blocks) <= MAX_FUNCTION_SIZE) continue;
    const parts = partition(blocks.slice(1).sort((a, b) => a.position - b.position));
    const partOf = new Map(parts.flatMap((part, index) => part.map((block) => [block, index] as const)));
    const liveIns = storeLiveOutVariables(func, blocks, partOf, program);

    const entries = parts.map(() => new Set<Block>());
    for (const block of blocks) {
      for (const { to } of block.end.edges)
        if (partOf.get(to) !== partOf.get(block)) entries[partOf.get(to) as number].add(to);
    }
    const numbers = new Map(entries.flatMap((each) => [...each]).map((block, number) => [block, number]));
    const functions = parts.map((part, index) =>
      extract(`${func.name}.part${index}`, part, [...entries[index]], numbers, liveIns.get(index) ?? []),
    );
    for (const part of functions) Object.assign(part, { isUnoptimized: func.isUnoptimized, isSplitPart: true });
    program.functions.push(...functions);
    dispatch(
      func,
      [...numbers.keys()].map((block) => functions[partOf.get(block) as number]),
      numbers,
    );
  }
}

/** Cuts the blocks into runs of about `PART_SIZE`. A run grows to twice that rather than end inside a small loop. */
function partition(blocks: Block[]): Block[][] {
  const indices = new Map(blocks.map((block, index) => [block, index]));
  const offsets = [0];
  for (const block of blocks) offsets.push(offsets[offsets.length - 1] + sizeOf([block]));
  const loopEnds = blocks.map((_, index) => index);
  blocks.forEach((block, index) => {
    for (const { to } of block.end.edges) {
      const head = indices.get(to) as number;
      if (head < index && offsets[index] - offsets[head] < PART_SIZE) loopEnds[head] = index;
    }
  });
  const parts: Block[][] = [];
  let [first, openUntil] = [0, 0];
  blocks.forEach((_, index) => {
    openUntil = Math.max(openUntil, loopEnds[index]);
    const size = offsets[index + 1] - offsets[first];
    if (index === blocks.length - 1 || size >= PART_SIZE * (openUntil === index ? 1 : 2)) {
      parts.push(blocks.slice(first, index + 1));
      first = index + 1;
    }
  });
  return parts;
}

const isCommon = ({ entries }: LiveIn): boolean => entries.size > MAX_OWN_LOADS;

/** Makes the function for one part. `numbers` has the entry numbers of all the parts; those of one are consecutive. */
function extract(
  name: string,
  blocks: Block[],
  entries: Block[],
  numbers: Map<Block, number>,
  liveIns: LiveIn[],
): Func {
  const part = new Func(name, 'i32');
  const copies = cloneBlocks(part, blocks);
  const inside = new Set(copies.values());
  const leave = (number: number): Block['end'] => ({ kind: 'return', value: part.constant('i32', number), edges: [] });
  for (const block of inside) {
    if (block.end.kind === 'return') block.end = leave(FINISHED);
    for (const edge of block.end.edges.filter(({ to }) => !inside.has(to))) {
      const exit = part.newBlock(block.location, block.position);
      exit.end = leave(numbers.get(edge.to) as number);
      edge.to = exit;
    }
  }
  const builder = new Builder(part);
  const entry = builder.op('sub', part.addParam(part.entry, 'i32'), numbers.get(entries[0]) as number);
  const load = (into: Builder, { variable, address }: LiveIn): unknown =>
    into.set(variable, into.load(variable.type, 0, { offset: address, bounds: variable.bounds }));
  const landings = entries.map((block) => {
    const own = liveIns.filter((liveIn) => !isCommon(liveIn) && liveIn.entries.has(block));
    if (own.length === 0) return copies.get(block) as Block;
    const landing = new Builder(part, part.newBlock(block.location, block.position));
    for (const liveIn of own) load(landing, liveIn);
    landing.block.end = jumpTo(copies.get(block) as Block);
    return landing.block;
  });
  for (const liveIn of liveIns.filter(isCommon)) load(builder, liveIn);
  builder.jumpAmong(entry, landings);
  return part;
}

/** Replaces the body of `func` by the trampoline. `parts` has the function for each entry number. */
function dispatch(func: Func, parts: Func[], numbers: Map<Block, number>): void {
  const next: Variable = { name: 'next', type: 'i32' };
  const builder = new Builder(func);
  const head = builder.newBlock();
  for (const edge of func.entry.end.edges) {
    builder.block = builder.newBlock();
    builder.set(next, numbers.get(edge.to) as number);
    builder.block.end = jumpTo(head);
    edge.to = builder.block;
  }
  const calls = new Map<Func, Block>();
  for (const part of new Set(parts)) {
    calls.set(part, (builder.block = builder.newBlock()));
    builder.set(next, builder.invoke(part, [builder.get(next)]));
    builder.jump(head);
  }
  builder.block = head;
  builder.jumpAmong(
    builder.get(next),
    parts.map((part) => calls.get(part) as Block),
  );
  builder.return();
}
