import { COMPILER_SUBPROGRAM } from '../../../runtime/abi/module-format.js';
import { readLines, type Source } from '../../source/decode.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import { FamilyAnalysis } from '../dartmouth/analysis.js';
import type { Unit } from '../dartmouth/check/unit.js';
import type { LinkedFile } from '../dartmouth/lower/program.js';
import { type Problem, Problems } from '../dartmouth/syntax/problems.js';
import type { Statement } from '../dartmouth/syntax/tree.js';
import type { Linking } from '../front-end.js';

const EXTENSION = '.basic';

/** The file and the unit that a name in `call` asks for: `[path>]segment[$entry]`. */
export function parseProgramName(name: string): { path: string; entry: string } {
  const [, segment, entry] = /^(.*?)(?:\$([^$>/]*))?$/s.exec(name.trimEnd()) as RegExpExecArray;
  const path = segment.includes('/') ? segment : segment.replaceAll('>', '/').replaceAll('<', '../');
  return { path: path.endsWith(EXTENSION) ? path : path + EXTENSION, entry: entry ?? segmentName(path) };
}

/** A main program goes by the name of its file. */
export const segmentName = (file: string): string => file.replace(/^.*[/\\]/s, '').replace(/\.[^.]*$/, '');

export function unitNamed({ file, units }: Pick<LinkedFile, 'file' | 'units'>, entry: string): Unit | undefined {
  return (
    units.find(({ name }) => name === entry) ??
    units.find(({ name }) => name === undefined && entry === segmentName(file))
  );
}

/** A file from which only its own subprograms can be called. */
export function unlinked({ file, units }: Pick<LinkedFile, 'file' | 'units'>): LinkedFile {
  const linked: LinkedFile = { file, units, callable: new Map() };
  for (const unit of units) if (unit.name !== undefined) linked.callable.set(unit.name, { file: linked, unit });
  return linked;
}

/** The statements that may need code which the module does not have. */
export function unresolvedStatements(
  units: readonly Unit[],
  isLinked: (name: string) => boolean,
): Statement<'call' | 'fetch'>[] {
  const statements = units.flatMap(({ all }) => all.filter((each) => each.kind === 'call' || each.kind === 'fetch'));
  return statements.filter(
    (each) => each.kind === 'fetch' || each.name.kind !== 'string' || !isLinked(each.name.value),
  );
}

/** Gathers the files of a module: those given, and those that constant names in `call` lead to. */
export function link(
  first: FamilyAnalysis,
  { others, findFile, hasHost }: Linking,
): { files: LinkedFile[]; diagnostics: Diagnostic[]; isTimed: boolean } {
  const analyses = [first, ...others.filter((other) => other instanceof FamilyAnalysis)];
  const files = analyses.map(unlinked);
  const diagnostics: Diagnostic[] = [];
  const problems = new Problems(first.language);

  const bringIn = (source: Source | undefined): LinkedFile | undefined => {
    const known = files.find(({ file }) => file === source?.file);
    if (!source || known) return known;
    const lines = readLines(source);
    const analysis = new FamilyAnalysis(first.language, source.file, Array.isArray(lines) ? lines : []);
    diagnostics.push(...(Array.isArray(lines) ? analysis.diagnostics : [lines]));
    analyses.push(analysis);
    return files[files.push(unlinked(analysis)) - 1];
  };
  const resolve = (from: LinkedFile, name: string, mayRead: boolean): void => {
    if (from.callable.has(name) || name === COMPILER_SUBPROGRAM) return;
    const { path, entry } = parseProgramName(name);
    const given = files.find(({ file }) => segmentName(file) === path.slice(0, -EXTENSION.length));
    const owner = given ?? (mayRead ? bringIn(findFile?.(from.file, path)) : undefined);
    const file = owner ?? files.find(({ units }) => units.some((unit) => unit.name === name));
    const unit = file && unitNamed(file, owner ? entry : name);
    if (file && unit) from.callable.set(name, { file, unit });
  };

  for (const file of files) {
    for (const each of unresolvedStatements(file.units, (name) => file.callable.has(name))) {
      if (each.kind === 'call' && each.name.kind === 'string') resolve(file, each.name.value, true);
    }
  }
  for (const file of files) {
    for (const other of files) {
      const segment = segmentName(other.file);
      const subprograms = other.units.flatMap(({ name }) => (name === undefined ? [] : [name, `${segment}$${name}`]));
      for (const name of other === files[0] ? subprograms : [segment, ...subprograms]) resolve(file, name, false);
    }
    for (const each of unresolvedStatements(file.units, (name) => file.callable.has(name))) {
      if (!hasHost || each.kind === 'fetch') problems.warning(each, explain(each));
    }
  }
  return {
    files,
    diagnostics: [...diagnostics, ...problems.diagnostics],
    isTimed: analyses.some(({ isTimed }) => isTimed),
  };
}

function explain(statement: Statement<'call' | 'fetch'>): Problem {
  if (statement.kind === 'call' && statement.name.kind !== 'string') {
    return {
      code: 'unresolved-call',
      message: `The name in line ${statement.line} is not constant, and a built module cannot compile while it runs`,
      hint: 'give every file that it may call to "basjit build"',
    };
  }
  if (statement.kind === 'call' && statement.name.kind === 'string' && statement.name.value !== COMPILER_SUBPROGRAM) {
    return {
      code: 'unresolved-call',
      message: `"${statement.name.value}" is not found, so the module will stop at line ${statement.line}`,
      hint: 'give its file to "basjit build"',
    };
  }
  return {
    code: 'needs-compiler',
    message: `A built module cannot compile while it runs, so it will stop at line ${statement.line}`,
    hint: 'use "basjit run" on the source',
  };
}
