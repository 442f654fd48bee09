/** How JavaScript's values are checked, and copied into and out of a module's memory. */
import { ARGUMENT, ARRAY } from '../abi/layouts.js';
import { viewRecord } from '../abi/record.js';
import type { Machine } from '../host/machine.js';
import type { Value } from './types.js';

export type NumericArray = Float64Array | Float64Array[];
export type ValueKind = 'number' | 'string' | 'numberVector' | 'numberMatrix';
export type ArgumentRecord = Record<keyof typeof ARGUMENT.fields, number>;

export const argumentAt = (machine: Machine, list: number, index: number): ArgumentRecord =>
  viewRecord(ARGUMENT, machine.memory, list + index * ARGUMENT.size);

/** A vector counts as one row. */
export const rowsOf = (array: NumericArray): Float64Array[] => (Array.isArray(array) ? array : [array]);

export const haveSameBounds = (one: NumericArray, other: NumericArray): boolean =>
  one.length === other.length && rowsOf(one)[0].length === rowsOf(other)[0].length;

export function isFinite(value: Value): boolean {
  if (typeof value !== 'object') return typeof value === 'string' || Number.isFinite(value);
  for (const row of rowsOf(value)) for (let at = 0; at < row.length; at++) if (!Number.isFinite(row[at])) return false;
  return true;
}

/** Throws unless BASIC has such a value. `what` names it for the message. */
export function kindOf(value: unknown, what: string): ValueKind {
  if (typeof value === 'string') return 'string';
  const isMatrix = Array.isArray(value) && [...value].every((row) => row instanceof Float64Array);
  if (typeof value !== 'number' && !(value instanceof Float64Array) && !isMatrix)
    throw new TypeError(`${what} must be a number, a string, a Float64Array or a list of Float64Arrays`);
  if (!isFinite(value)) throw new RangeError(`${what} holds NaN or an infinity, which BASIC does not have`);
  if (typeof value === 'number') return 'number';
  const rows = rowsOf(value);
  if (!rows[0]?.length) throw new RangeError(`${what} is empty, but every array has an element 0`);
  if (rows.some(({ length }) => length !== rows[0].length))
    throw new RangeError(`${what} has rows of different lengths`);
  return isMatrix ? 'numberMatrix' : 'numberVector';
}

/** Adding 0 turns -0, which BASIC never shows, into 0. */
export function readValue(machine: Machine, kind: ValueKind, address: number): Value {
  if (kind === 'string') return machine.readString(address);
  if (kind === 'number') return new DataView(machine.memory.buffer).getFloat64(address, true) + 0;
  const { data, rows, columns } = viewRecord(ARRAY, machine.memory, address);
  const width = columns + 1;
  const cells = new Float64Array(machine.memory.buffer, data, (rows + 1) * width).slice();
  for (let at = 0; at < cells.length; at++) cells[at] += 0;
  if (kind === 'numberVector') return cells;
  return Array.from({ length: rows + 1 }, (_, row) => cells.subarray(row * width, (row + 1) * width));
}

/** An array must have the bounds of the one at `address`. Returns false if a fault prevented the write. */
export function writeValue(machine: Machine, address: number, value: Value): boolean {
  const memory = (): DataView => new DataView(machine.memory.buffer);
  if (typeof value === 'number') {
    memory().setFloat64(address, value, true);
  } else if (typeof value === 'string') {
    const text = machine.temporaryText(value);
    const block = text && machine.call('assignString', memory().getInt32(address, true), text);
    if (!block) return false;
    memory().setInt32(address, block, true);
  } else {
    const cells = new Float64Array(machine.memory.buffer, memory().getInt32(address + ARRAY.offsets.data, true));
    rowsOf(value).forEach((row, index) => cells.set(row, index * row.length));
  }
  return true;
}
