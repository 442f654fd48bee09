/**
 * Reading and replacing operands. Values keep no lists of their users, so a pass replaces a value by setting its
 * `replacement`, and ends with one sweep of `applyReplacements`.
 */
import type { Block, Value } from './ir.js';

/** Follows a value's replacements to the last. */
export function resolve(value: Value): Value {
  while (value.replacement) value = value.replacement;
  return value;
}

/** Every use in a block, those of its terminator and its edges included. */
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

/** Deletes the instructions that have a replacement, and makes their users use that. */
export function applyReplacements(blocks: readonly Block[]): void {
  for (const block of blocks) {
    block.instructions = block.instructions.filter((value) => !value.replacement);
    mapOperands(block, resolve);
  }
}
