/**
 * Builds the program's table of source locations, by which the library knows what procedure a fault is in. Entering a
 * procedure then need not record anything, so one that is inlined leaves no trace but the locations of its
 * instructions. The emitter stores the address of an entry on the way to whatever may fail.
 *
 * Only the locations that name a procedure get entries, so a program that calls none has no table.
 */
import { LOCATION } from '../../runtime/abi/layouts.js';
import { viewRecord } from '../../runtime/abi/record.js';
import { bytesOf, encodeText, packText } from '../../runtime/abi/text.js';
import { instructionsOf } from '../ir/graph.js';
import { isPure, type Program } from '../ir/ir.js';
import type { Location } from '../ir/location.js';

export function buildLocationTable({ functions, memory, locations }: Program): void {
  const texts = new Map<string, number>();
  const textOf = (text = ''): number => {
    const characters = encodeText(text);
    if (!texts.has(text)) texts.set(text, packText(memory.constant(bytesOf(characters)), characters.length));
    return texts.get(text) as number;
  };
  const entries = new Map<string, number>();
  const entryOf = ({ file, line, column = 0, procedure, inlinedAt }: Location): number => {
    const fields = {
      // A built module must not give away the folders of the machine that made it.
      file: textOf(file?.split(/[/\\]/).at(-1)),
      procedure: textOf(procedure?.name),
      line,
      column,
      isCalled: Number(procedure?.isCalled ?? false),
      inlinedAt: inlinedAt ? entryOf(inlinedAt) : 0,
    };
    const key = Object.values(fields).join();
    if (!entries.has(key)) {
      const bytes = new Uint8Array(LOCATION.size);
      Object.assign(viewRecord(LOCATION, bytes, 0), fields);
      entries.set(key, memory.constant(bytes));
    }
    return entries.get(key) as number;
  };
  for (const func of functions) {
    for (const value of instructionsOf(func)) {
      const { op, location } = value;
      const mayFail = !isPure(value) && op !== 'load' && op !== 'store';
      if (mayFail && location.procedure && !locations.has(location)) locations.set(location, entryOf(location));
    }
  }
}
