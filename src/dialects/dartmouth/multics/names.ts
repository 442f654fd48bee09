/** How the name in a `call` leads to a file and a unit. */
import { stemOf } from '../../../../runtime/abi/file-names.js';
import type { Unit } from '../shared/check/unit.js';
import type { LinkedFile } from '../shared/check/linked-file.js';

export const EXTENSION = '.basic';

/** The file and the unit that a name in `call` asks for: `[path>]segment[$entry]`. */
export function parseProgramName(name: string): { path: string; entry: string } {
  const [, segment, entry] = /^(.*?)(?:\$([^$>/]*))?$/s.exec(name.trimEnd()) as RegExpExecArray;
  const path = segment.includes('/') ? segment : segment.replaceAll('>', '/').replaceAll('<', '../');
  return { path: path.endsWith(EXTENSION) ? path : path + EXTENSION, entry: entry ?? segmentName(path) };
}

/** The name by which a main program is called: that of its file, which Multics calls a segment. */
export const segmentName = stemOf;

export function unitNamed({ file, units }: Pick<LinkedFile, 'file' | 'units'>, entry: string): Unit | undefined {
  return (
    units.find(({ name }) => name === entry) ??
    units.find(({ name }) => name === undefined && entry === segmentName(file))
  );
}

/** The paths at which `call` looks for a file: beside the caller, then in the current folder. */
export function searchPaths(caller: string, path: string): string[] {
  return path.startsWith('/') ? [path] : [caller.replace(/[^/\\]*$/, '') + path, path];
}
