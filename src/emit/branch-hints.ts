/**
 * Branch hints. An engine that does not know a call to be rare keeps the values of the whole loop around it on the
 * stack. So the paths of faults and slow paths are declared unlikely, in wasm's standard custom section.
 *
 * Binaryen's API cannot attach a hint. A rare `if` therefore starts with three `nop`s, and the hints are made
 * afterwards by finding those in the module's bytes.
 */
import type binaryen from '#binaryen';
import { Section, sectionsOf } from '../../runtime/host/module-file.js';
import type { Expression } from './operators.js';
import { bodiesIn, joined, unsigned } from './wasm-bytes.js';

/** The bytes of an `if` without a result, and of three `nop`s. */
const MARKER = [0x04, 0x40, 0x01, 0x01, 0x01];
const SECTION_NAME = 'metadata.code.branch_hint';
/** A hint's length, and its value. */
const UNLIKELY = [1, 0];

/** Builds an `if` that will be hinted as unlikely. */
export function rarely(m: binaryen.Module, condition: Expression, code: Expression[]): Expression {
  return m.if(condition, m.block(null, [m.nop(), m.nop(), m.nop(), ...code]));
}

/** Adds the section of hints for the branches made by `rarely`. `functionCount` includes the imported functions. */
export function withBranchHints(bytes: Uint8Array, functionCount: number): Uint8Array {
  const sections = sectionsOf(bytes) ?? [];
  const codeIndex = sections.findIndex(({ id }) => id === Section.code);
  if (codeIndex < 0) return bytes;
  const bodies = bodiesIn(bytes.subarray(sections[codeIndex].start, sections[codeIndex].end));
  const hinted: number[][] = [];
  bodies.forEach((body, at) => {
    const hints = markersIn(body).map((offset) => [...unsigned(offset), ...UNLIKELY]);
    if (hints.length > 0) hinted.push([...unsigned(functionCount - bodies.length + at), ...vector(hints)]);
  });
  if (hinted.length === 0) return bytes;
  const content = [SECTION_NAME.length, ...new TextEncoder().encode(SECTION_NAME), ...vector(hinted)];
  const section = [Section.custom, ...unsigned(content.length), ...content];
  const before = sections[codeIndex - 1].end;
  return joined([bytes.subarray(0, before), section, bytes.subarray(before)]);
}

function markersIn(body: Uint8Array): number[] {
  const offsets: number[] = [];
  for (let at = body.indexOf(MARKER[0]); at >= 0; at = body.indexOf(MARKER[0], at + 1))
    if (MARKER.every((byte, index) => body[at + index] === byte)) offsets.push(at);
  return offsets;
}

const vector = (items: number[][]): number[] => [...unsigned(items.length), ...items.flat()];
