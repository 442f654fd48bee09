import { Builder } from '../ir/builder.js';
import { cloneBlocks } from '../ir/clone.js';
import { reversePostorder, sizeOf } from '../ir/graph.js';
import { type Block, Func, jumpTo, type Program, type Variable } from '../ir/ir.js';
import { type LiveIn, storeLiveOutVariables } from './live-in-out.js';

/** SSA form and the engines' register allocators are both worse than linear, so no function may be larger. */
const MAX_FUNCTION_SIZE = 12_000;
const PART_SIZE = 1500;
/** A variable that more ways into a part need is loaded once for all of them. */
const MAX_OWN_LOADS = 3;
const FINISHED = -1;

/**
 * Cuts a huge main program into functions of consecutive lines, where possible between loops. A part runs until
 * control leaves it, and returns the number of the entry to go on at.
 */
export function splitHugeFunctions(program: Program): void {
  // Only code that cannot be re-entered may keep its locals at fixed addresses.
  for (const func of program.functions.filter(({ entry, result }) => entry.params.length === 0 && result === 'none')) {
    const blocks = reversePostorder(func);
    if (sizeOf(blocks) <= MAX_FUNCTION_SIZE) continue;
    const parts = cut(blocks.slice(1).sort((a, b) => a.position - b.position));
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

function cut(blocks: Block[]): Block[][] {
  const places = new Map(blocks.map((block, place) => [block, place]));
  const offsets = [0];
  for (const block of blocks) offsets.push(offsets[offsets.length - 1] + sizeOf([block]));
  const loopEnds = blocks.map((_, place) => place);
  blocks.forEach((block, place) => {
    for (const { to } of block.end.edges) {
      const head = places.get(to) as number;
      if (head < place && offsets[place] - offsets[head] < PART_SIZE) loopEnds[head] = place;
    }
  });
  const parts: Block[][] = [];
  let [first, openUntil] = [0, 0];
  blocks.forEach((_, place) => {
    openUntil = Math.max(openUntil, loopEnds[place]);
    const size = offsets[place + 1] - offsets[first];
    if (place === blocks.length - 1 || size >= PART_SIZE * (openUntil === place ? 1 : 2)) {
      parts.push(blocks.slice(first, place + 1));
      first = place + 1;
    }
  });
  return parts;
}

const isCommon = ({ entries }: LiveIn): boolean => entries.size > MAX_OWN_LOADS;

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
      const exit = part.newBlock(block.line, block.position);
      exit.end = leave(numbers.get(edge.to) as number);
      edge.to = exit;
    }
  }
  const builder = new Builder(part);
  const entry = builder.op('sub', part.addParam(part.entry, 'i32'), numbers.get(entries[0]) as number);
  const load = (into: Builder, { variable, address }: LiveIn): unknown =>
    into.set(variable, into.load(variable.type, 0, { offset: address, bounds: variable.bounds }));
  const ways = entries.map((block) => {
    const own = liveIns.filter((liveIn) => !isCommon(liveIn) && liveIn.entries.has(block));
    if (own.length === 0) return copies.get(block) as Block;
    const way = new Builder(part, part.newBlock(block.line, block.position));
    for (const liveIn of own) load(way, liveIn);
    way.block.end = jumpTo(copies.get(block) as Block);
    return way.block;
  });
  for (const liveIn of liveIns.filter(isCommon)) load(builder, liveIn);
  builder.jumpAmong(entry, ways);
  return part;
}

/** `parts` has the function for each entry number. */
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
