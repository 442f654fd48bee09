import type { Block, Value } from './ir.js';

export function resolve(value: Value): Value {
  while (value.replacement) value = value.replacement;
  return value;
}

export const operandsOf = ({ instructions, end }: Block): Value[] =>
  [...instructions, ...end.edges].flatMap(({ args }) => args).concat(end.value ?? []);

export function mapEndOperands({ end }: Block, map: (value: Value) => Value): void {
  if (end.value) end.value = map(end.value);
  for (const edge of end.edges) mapInPlace(edge.args, map);
}

export function mapInPlace(values: Value[], map: (value: Value) => Value): void {
  for (let at = 0; at < values.length; at++) values[at] = map(values[at]);
}

export function mapOperands(block: Block, map: (value: Value) => Value): void {
  for (const value of block.instructions) mapInPlace(value.args, map);
  mapEndOperands(block, map);
}

/** Drops the instructions that have a replacement, and points their users at it. */
export function applyReplacements(blocks: readonly Block[]): void {
  for (const block of blocks) {
    block.instructions = block.instructions.filter((value) => !value.replacement);
    mapOperands(block, resolve);
  }
}
