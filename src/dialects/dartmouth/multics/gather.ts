import { COMPILER_SUBPROGRAM } from '../../../../runtime/abi/module-format.js';
import { type Diagnostic, isError } from '../../../source/diagnostic.js';
import type { DartmouthAnalysis } from '../shared/analysis.js';
import { type LinkedFile, unlinked } from '../shared/lower/program.js';
import type { Statement } from '../shared/syntax/tree.js';
import type { SourceFinder } from '../../front-end.js';
import { readCalled, unresolvedCalls } from './link.js';
import { EXTENSION, parseProgramName, searchPaths, unitNamed } from './names.js';

export interface Gathered {
  /** The first is the program's own. */
  readonly files: readonly LinkedFile[];
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Links what a run would find by constant names, by the same search. A file that is missing or has an error is left to
 * the run, which may never call it. Nothing is linked if the program could write a source file first.
 */
export function gather(
  first: Pick<DartmouthAnalysis, 'file' | 'units' | 'language'>,
  findFile: SourceFinder,
): Gathered {
  const files = [unlinked(first)];
  const diagnostics: Diagnostic[] = [];
  const bringIn = (paths: string[]): LinkedFile | undefined => {
    const source = findFile(paths);
    if (!source || !('contents' in source)) return undefined;
    const known = files.find(({ file }) => file === source.file);
    if (known) return known;
    const called = readCalled(source, first);
    if (called.diagnostics.some(isError)) return undefined;
    diagnostics.push(...called.diagnostics);
    files.push(called.file);
    return called.file;
  };
  for (const from of files) {
    for (const { name } of unresolvedCalls(from.units, (each) => from.callable.has(each))) {
      if (name.kind !== 'string' || name.value === COMPILER_SUBPROGRAM || name.value.endsWith(' ')) continue;
      const { path, entry } = parseProgramName(name.value);
      const file = bringIn(searchPaths(from.file, path));
      const unit = file && unitNamed(file, entry);
      if (file && unit) from.callable.set(name.value, { file, unit });
    }
  }
  const statements = files.flatMap(({ units }) => units.flatMap(({ all }) => all));
  const mayWriteSource = statements.some(mayOpenSource) && statements.some(writesFile);
  return mayWriteSource ? { files: [unlinked(first)], diagnostics: [] } : { files, diagnostics };
}

const mayOpenSource = (statement: Statement): boolean =>
  statement.kind === 'file' && (statement.name.kind !== 'string' || statement.name.value.includes(EXTENSION));

const WRITING = new Set<Statement['kind']>([
  'print',
  'printUsing',
  'matPrint',
  'matPrintUsing',
  'write',
  'matWrite',
  'scratch',
]);
const writesFile = (statement: Statement): boolean =>
  WRITING.has(statement.kind) && 'file' in statement && !!statement.file;
