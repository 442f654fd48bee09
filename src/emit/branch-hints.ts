import type binaryen from '#binaryen';
import { readNumber, Section, sectionsOf } from '../../runtime/host/module-file.js';
import type { Expression } from './operators.js';

/**
 * An engine that does not know a call to be rare keeps the values of the whole loop around it on the stack.
 * Binaryen's API cannot attach a branch hint, so a rare `if` starts with three `nop`s, which are found in the bytes.
 */
const MARK = [0x04, 0x40, 0x01, 0x01, 0x01];
const SECTION_NAME = 'metadata.code.branch_hint';
const UNLIKELY = [1, 0];

export function rarely(m: binaryen.Module, condition: Expression, code: Expression[]): Expression {
  return m.if(condition, m.block(null, [m.nop(), m.nop(), m.nop(), ...code]));
}

/** Adds the standard section that tells engines of the branches made by `rarely`. */
export function withBranchHints(bytes: Uint8Array, functionCount: number): Uint8Array {
  const sections = sectionsOf(bytes) ?? [];
  const place = sections.findIndex(({ id }) => id === Section.code);
  if (place < 0) return bytes;
  const bodies = readNumber(bytes, sections[place].start);
  const hinted: number[][] = [];
  for (let index = functionCount - bodies.value, at = bodies.end; index < functionCount; index++) {
    const size = readNumber(bytes, at);
    at = size.end + size.value;
    const hints = marksIn(bytes.subarray(size.end, at)).map((offset) => [...unsigned(offset), ...UNLIKELY]);
    if (hints.length > 0) hinted.push([...unsigned(index), ...vector(hints)]);
  }
  if (hinted.length === 0) return bytes;
  const content = [SECTION_NAME.length, ...new TextEncoder().encode(SECTION_NAME), ...vector(hinted)];
  const section = [Section.custom, ...unsigned(content.length), ...content];
  const before = sections[place - 1].end;
  const result = new Uint8Array(bytes.length + section.length);
  result.set(bytes.subarray(0, before));
  result.set(section, before);
  result.set(bytes.subarray(before), before + section.length);
  return result;
}

function marksIn(body: Uint8Array): number[] {
  const offsets: number[] = [];
  for (let at = body.indexOf(MARK[0]); at >= 0; at = body.indexOf(MARK[0], at + 1))
    if (MARK.every((byte, index) => body[at + index] === byte)) offsets.push(at);
  return offsets;
}

const vector = (items: number[][]): number[] => [...unsigned(items.length), ...items.flat()];
const unsigned = (number: number): number[] =>
  number < 128 ? [number] : [(number & 127) | 128, ...unsigned(number >>> 7)];
