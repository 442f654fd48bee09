/**
 * Linking of Multics files. `call "solver$step"` names a file and a subprogram in it. Where the name is a constant, the
 * file is compiled into the caller's module, so that the call is direct and may be inlined. A run compiles the other
 * files when their calls are reached (`callees.ts`). A built module cannot, so it links all that it may need.
 */
import { COMPILER_SUBPROGRAM } from '../../../../runtime/abi/module-format.js';
import { readLines, type Source } from '../../../source/decode.js';
import { type Diagnostic, isError } from '../../../source/diagnostic.js';
import { otherDialectIn } from '../../../source/named-dialect.js';
import type { CalleeSearch, Linking } from '../../front-end.js';
import { DartmouthAnalysis } from '../shared/analysis.js';
import type { Unit } from '../shared/check/unit.js';
import { type LinkedFile, unlinked } from '../shared/check/linked-file.js';
import type { Language } from '../shared/syntax/dialect.js';
import { needsCompiler, type Problem, Problems } from '../shared/syntax/problems.js';
import type { Statement } from '../shared/syntax/tree.js';
import { multics } from './dialect.js';
import { EXTENSION, parseProgramName, searchPaths, segmentName, unitNamed } from './names.js';

type Program = Pick<DartmouthAnalysis, 'file' | 'units' | 'language'>;

export interface Linked {
  /** The first is the program's own. */
  readonly files: readonly LinkedFile[];
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Links what the run would find by constant names. A file that is missing or has an error is left to the run, which
 * may never call it. Nothing is linked if the program could write a source file first, as it could through any
 * file that is chosen only at run time.
 */
export function linkForRun(program: Program, { findFile, isExternal }: CalleeSearch): Linked {
  const linker = new Linker([program], findFile, 'skip');
  linker.forEachConstantCall((from, name) => {
    if (!isExternal?.(name)) linker.bind(from, name, linker.search(from, name));
  });
  const statements = linker.files.flatMap(({ units }) => units.flatMap(({ all }) => all));
  const mayWriteSource =
    statements.some(callsUnknownFile) || (statements.some(mayOpenSource) && statements.some(writesFile));
  return mayWriteSource ? { files: [unlinked(program)], diagnostics: [] } : linker;
}

/** Links the files that are given, and those that constant names lead to. Warns of each call that is left over. */
export function linkForBuild(program: Program, { others, findFile, hasHost }: Linking): Linked {
  const given = others.filter((other) => other instanceof DartmouthAnalysis);
  const linker = new Linker([program, ...given], (paths) => findFile?.(paths), 'report');
  const { files } = linker;
  const resolve = (from: LinkedFile, name: string, maySearch: boolean): void => {
    if (from.callable.has(name) || name === COMPILER_SUBPROGRAM) return;
    const segment = parseProgramName(name).path.slice(0, -EXTENSION.length);
    const named = files.find(({ file }) => segmentName(file) === segment) ?? (maySearch && linker.search(from, name));
    if (named) linker.bind(from, name, named);
    else
      linker.bind(
        from,
        name,
        files.find(({ units }) => units.some((unit) => unit.name === name)),
        name,
      );
  };
  linker.forEachConstantCall((from, name) => resolve(from, name, true));

  const problems = new Problems(program.language);
  for (const file of files) {
    // A name that is worked out at run time may be that of any unit in the module.
    for (const other of files) {
      const segment = segmentName(other.file);
      const subprograms = other.units.flatMap(({ name }) => (name === undefined ? [] : [name, `${segment}$${name}`]));
      for (const name of other === files[0] ? subprograms : [segment, ...subprograms]) resolve(file, name, false);
    }
    if (!hasHost) for (const call of unresolvedCalls(file)) problems.warning(call, explain(call));
  }
  return { files, diagnostics: [...linker.diagnostics, ...problems.diagnostics] };
}

/** The files of one module, to which each search adds the file that it finds. */
class Linker implements Linked {
  readonly files: LinkedFile[];
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly given: readonly Program[],
    private readonly findFile: CalleeSearch['findFile'],
    /** What to do about a file that has an error. */
    private readonly onError: 'skip' | 'report',
  ) {
    this.files = given.map(unlinked);
  }

  /** This comes to the calls of the files that are added on the way, too. */
  forEachConstantCall(visit: (from: LinkedFile, name: string) => void): void {
    for (const from of this.files)
      for (const { name } of unresolvedCalls(from))
        if (name.kind === 'string' && name.value !== COMPILER_SUBPROGRAM) visit(from, name.value);
  }

  search(from: LinkedFile, name: string): LinkedFile | undefined {
    const source = this.findFile(searchPaths(from.file, parseProgramName(name).path));
    if (!source || !('contents' in source)) return undefined;
    const known = this.files.find(({ file }) => file === source.file);
    if (known) return known;
    const { file, diagnostics } = readCallee(source, this.given[0].language);
    if (this.onError === 'skip' && diagnostics.some(isError)) return undefined;
    this.diagnostics.push(...diagnostics);
    this.files.push(file);
    return file;
  }

  /** Makes the calls of `name` in `from` go to the unit `entry` of `file`, if there is one. */
  bind(from: LinkedFile, name: string, file: LinkedFile | undefined, entry = parseProgramName(name).entry): void {
    const unit = file && unitNamed(file, entry);
    if (file && unit) from.callable.set(name, { file, unit });
  }
}

/** A file that is not text is taken as empty, with a diagnostic that says why. */
function readCallee(source: Source, language: Language): { file: LinkedFile; diagnostics: readonly Diagnostic[] } {
  const lines = otherDialectIn(source, 'multics') ?? readLines(source);
  const analysis = new DartmouthAnalysis(multics, source.file, Array.isArray(lines) ? lines : [], language);
  return { file: unlinked(analysis), diagnostics: Array.isArray(lines) ? analysis.diagnostics : [lines] };
}

/** The calls that may need code which the module does not have. */
export function unresolvedCalls({ units, callable }: LinkedFile): Statement<'call'>[] {
  const calls = units.flatMap(({ all }) => all.filter((each) => each.kind === 'call'));
  return calls.filter(({ name }) => name.kind !== 'string' || !callable.has(name.value));
}

export const hasTimeLimit = ({ units }: { units: readonly Unit[] }): boolean =>
  units.some(({ all }) => all.some(({ kind }) => kind === 'time'));

/** A name that ends in blanks counts as unknown too, since only the run's own search drops them. */
const callsUnknownFile = (statement: Statement): boolean =>
  statement.kind === 'call' &&
  (statement.name.kind !== 'string' ||
    statement.name.value === COMPILER_SUBPROGRAM ||
    statement.name.value.endsWith(' '));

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

function explain({ name, line }: Statement<'call'>): Problem {
  if (name.kind !== 'string') {
    return {
      code: 'unresolved-call',
      message: `The name in line ${line} is not constant, and a built module cannot compile while it runs`,
      hint: 'give every file that it may call to "basjit build"',
    };
  }
  if (name.value === COMPILER_SUBPROGRAM) return needsCompiler(line);
  return {
    code: 'unresolved-call',
    message: `"${name.value}" is not found, so the module will stop at line ${line}`,
    hint: 'give its file to "basjit build"',
  };
}
