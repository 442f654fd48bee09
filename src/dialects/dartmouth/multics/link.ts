import { COMPILER_SUBPROGRAM } from '../../../../runtime/abi/module-format.js';
import { readLines, type Source } from '../../../source/decode.js';
import type { Diagnostic } from '../../../source/diagnostic.js';
import { otherDialectIn } from '../../../source/named-dialect.js';
import { DartmouthAnalysis } from '../shared/analysis.js';
import type { Unit } from '../shared/check/unit.js';
import { type LinkedFile, unlinked } from '../shared/lower/program.js';
import { needsCompiler, type Problem, Problems } from '../shared/syntax/problems.js';
import type { Statement } from '../shared/syntax/tree.js';
import type { Linking } from '../../front-end.js';
import { multics } from './dialect.js';
import { EXTENSION, parseProgramName, searchPaths, segmentName, unitNamed } from './names.js';

/** The calls that may need code which the module does not have. */
export function unresolvedCalls(units: readonly Unit[], isLinked: (name: string) => boolean): Statement<'call'>[] {
  const calls = units.flatMap(({ all }) => all.filter((each) => each.kind === 'call'));
  return calls.filter(({ name }) => name.kind !== 'string' || !isLinked(name.value));
}

export const hasTimeLimit = ({ units }: Pick<LinkedFile, 'units'>): boolean =>
  units.some(({ all }) => all.some(({ kind }) => kind === 'time'));

/** A file that is not text is taken as empty, with a diagnostic that says why. */
export function readCalled(
  source: Source,
  { language }: Pick<DartmouthAnalysis, 'language'>,
): { file: LinkedFile; diagnostics: readonly Diagnostic[] } {
  const lines = otherDialectIn(source, 'multics') ?? readLines(source);
  const analysis = new DartmouthAnalysis(multics, source.file, Array.isArray(lines) ? lines : [], language);
  return { file: unlinked(analysis), diagnostics: Array.isArray(lines) ? analysis.diagnostics : [lines] };
}

/** Gathers the files of a module: those given, and those that constant names in `call` lead to. */
export function link(
  first: DartmouthAnalysis,
  { others, findFile, hasHost }: Linking,
): { files: LinkedFile[]; diagnostics: Diagnostic[] } {
  const analyses = [first, ...others.filter((other) => other instanceof DartmouthAnalysis)];
  const files = analyses.map(unlinked);
  const diagnostics: Diagnostic[] = [];
  const problems = new Problems(first.language);

  const bringIn = (source: Source | undefined): LinkedFile | undefined => {
    const known = files.find(({ file }) => file === source?.file);
    if (!source || known) return known;
    const called = readCalled(source, first);
    diagnostics.push(...called.diagnostics);
    files.push(called.file);
    return called.file;
  };
  const resolve = (from: LinkedFile, name: string, mayRead: boolean): void => {
    if (from.callable.has(name) || name === COMPILER_SUBPROGRAM) return;
    const { path, entry } = parseProgramName(name);
    const given = files.find(({ file }) => segmentName(file) === path.slice(0, -EXTENSION.length));
    const owner = given ?? (mayRead ? bringIn(findFile?.(searchPaths(from.file, path))) : undefined);
    const file = owner ?? files.find(({ units }) => units.some((unit) => unit.name === name));
    const unit = file && unitNamed(file, owner ? entry : name);
    if (file && unit) from.callable.set(name, { file, unit });
  };

  for (const file of files) {
    for (const each of unresolvedCalls(file.units, (name) => file.callable.has(name))) {
      if (each.name.kind === 'string') resolve(file, each.name.value, true);
    }
  }
  for (const file of files) {
    for (const other of files) {
      const segment = segmentName(other.file);
      const subprograms = other.units.flatMap(({ name }) => (name === undefined ? [] : [name, `${segment}$${name}`]));
      for (const name of other === files[0] ? subprograms : [segment, ...subprograms]) resolve(file, name, false);
    }
    for (const each of unresolvedCalls(file.units, (name) => file.callable.has(name))) {
      if (!hasHost) problems.warning(each, explain(each));
    }
  }
  return {
    files,
    diagnostics: [...diagnostics, ...problems.diagnostics],
  };
}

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
