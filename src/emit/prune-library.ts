/**
 * Binaryen's time to read the library is in proportion to its code, and would be much of a small program's compile. So
 * the functions that a program cannot reach are first given empty bodies, in the module's bytes. No index changes, and
 * Binaryen then removes them as unused.
 */
import { fromBase64 } from '../../runtime/abi/text.js';
import { Section, sectionsOf } from '../../runtime/host/module-file.js';
import type { VariantImage } from '../../runtime/library/builder/assemble.js';
import { bodiesIn, joined, unsigned } from './wasm-bytes.js';

/** No locals, `unreachable` and `end`. */
const EMPTY_BODY = [0, 0x00, 0x0b];

/** The library's module without its exports, in which only `routines` and what they call have their code. */
export function pruneLibrary(library: VariantImage, routines: Iterable<string>): Uint8Array {
  const { functions } = library;
  const names = new Set([...routines].map((routine) => library.routines[routine].name));
  const reached = new Set(functions.flatMap(([name], index) => (names.has(name) ? index : [])));
  for (const index of reached) for (const callee of functions[index].slice(1)) reached.add(callee as number);

  const bytes = fromBase64(library.module);
  const pieces: ArrayLike<number>[] = [];
  let copied = 0;
  const sections = sectionsOf(bytes) ?? [];
  sections.forEach(({ id, start, end }, at) => {
    if (id !== Section.export && id !== Section.code) return;
    pieces.push(bytes.subarray(copied, sections[at - 1].end));
    copied = end;
    if (id === Section.export) return;
    const code = keepingBodies(bytes.subarray(start, end), reached);
    pieces.push([id, ...unsigned(code.length)], code);
  });
  return joined([...pieces, bytes.subarray(copied)]);
}

function keepingBodies(code: Uint8Array, kept: ReadonlySet<number>): Uint8Array {
  const bodies = bodiesIn(code).map((body, index) => (kept.has(index) ? body : EMPTY_BODY));
  return joined([unsigned(bodies.length), ...bodies.flatMap((body) => [unsigned(body.length), body])]);
}
