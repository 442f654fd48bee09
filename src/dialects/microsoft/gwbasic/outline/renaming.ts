/**
 * Finds reasons why renaming would change what a program does, though the new text would parse. See
 * `Analysis.obstacleToRenaming`.
 */
import { addTo } from '../../../../ir/graph.js';
import type { NameUse } from '../../../../source/outline.js';
import type { Name } from '../../shared/syntax/tree.js';
import { fullName, stemOf, suffixOf, type TypeTable } from '../../shared/syntax/types.js';
import type { CheckedProgram } from '../check/program.js';
import { tokenize } from '../syntax/tokens.js';
import type { Statement } from '../syntax/tree.js';

const TYPES = { '%': 'an integer', '!': 'a single', '#': 'a double', $: 'a string' };

export function obstacleToRenaming(
  program: CheckedProgram,
  uses: readonly NameUse[],
  name: string,
): string | undefined {
  const { source, at, end, kind } = uses[0];
  const [old, renamed] = [nameIn(source.text.slice(at, end)), nameIn(name)];
  const stems = [old, renamed].map(stemOf);
  const { statements } = program.listing;
  const isOwn = (statement: Statement, { at }: Name): boolean =>
    uses.some((use) => use.source === statement.source && use.at === at);
  return (
    changeOfType(program, uses, renamed, stems) ??
    (kind === 'parameter' ? undefined : sharing(statements, isOwn)) ??
    (kind === 'function' ? undefined : (macroUse(statements, stems) ?? shadowing(statements, stems)))
  );
}

/** A name as the parser has it: in capitals, and for a function without its FN. */
const nameIn = (text: string): string =>
  tokenize({ file: '', row: 0, text }, 0).find(({ kind }) => kind === 'name')?.text ?? '';

/** A bare name has its type from its first letter, and from the declarations that have been run. */
function changeOfType(
  { listing: { statements }, facts }: CheckedProgram,
  uses: readonly NameUse[],
  renamed: string,
  stems: readonly string[],
): string | undefined {
  const callsFunction = ({ kind, uses }: Statement): boolean =>
    kind !== 'def' && uses.some((use) => use.kind === 'call');
  const atCalls = new Set(statements.flatMap((each, index) => (callsFunction(each) ? facts.tablesAt(index) : [])));
  const byRow = new Map<number, NameUse[]>();
  for (const use of uses) addTo(byRow, use.source.row, use);
  for (const [index, statement] of statements.entries()) {
    const { source, line, kind } = statement;
    // A function's body is evaluated where it is called.
    const tables = [...facts.tablesAt(index), ...(kind === 'def' ? atCalls : [])];
    const typeOf = (name: string, table: TypeTable): string => TYPES[suffixOf(fullName(name, table))];
    const wavers = ({ name }: Name): boolean => new Set(tables.map((table) => typeOf(name, table))).size > 1;
    const wavering = statement.uses.find((use) => stems.includes(use.name) && wavers(use));
    if (wavering) return `in line ${line}, DEFINT or its kin make ${wavering.name} now one variable and now another`;
    for (const use of byRow.get(source.row) ?? []) {
      if (use.at < statement.at || use.at >= statement.end) continue;
      const written = nameIn(source.text.slice(use.at, use.end));
      const table = tables.find((each) => typeOf(written, each) !== typeOf(renamed, each));
      if (table) return `in line ${line} it is ${typeOf(written, table)}, and would become ${typeOf(renamed, table)}`;
    }
  }
  return undefined;
}

/** CHAIN passes variables by name, and the other program is not renamed. */
function sharing(
  statements: readonly Statement[],
  isOwn: (statement: Statement, name: Name) => boolean,
): string | undefined {
  for (const statement of statements) {
    if (
      statement.kind === 'common' &&
      [...statement.scalars, ...statement.arrays].some((each) => isOwn(statement, each))
    )
      return `the COMMON in line ${statement.line} passes it to another program by its name`;
    if (statement.kind === 'chain' && (statement.keeps === 'all' || statement.merges))
      return `the CHAIN in line ${statement.line} shares its names with another program`;
  }
  return undefined;
}

/** The strings of DRAW and PLAY name variables, as in `"U=SIZE;"`, and may be put together from any others. */
function macroUse(statements: readonly Statement[], stems: readonly string[]): string | undefined {
  const macro = statements.find((each) => each.kind === 'command' && ['DRAW', 'PLAY'].includes(each.name));
  if (!macro) return undefined;
  const either = stems.map((stem) => stem.replaceAll('.', '\\.')).join('|');
  const naming = new RegExp(`(?:[=X]|\\((?:[^)]*,)?)(${either})[%!#$]?[;(),]`);
  for (const { source, line, at, end, isCrunched } of statements) {
    const tokens = tokenize({ ...source, text: source.text.slice(0, end) }, at, isCrunched);
    const texts = tokens.flatMap(({ kind, text }) => (kind === 'string' || kind === 'data' ? text : []));
    const found = naming.exec(texts.join('').replaceAll(' ', '').toUpperCase());
    if (found) return `a string in line ${line} may name ${found[1]} to DRAW or PLAY`;
  }
  return undefined;
}

/** A parameter also stands in for the variable of its name in the functions that its own function calls. */
function shadowing(statements: readonly Statement[], stems: readonly string[]): string | undefined {
  const definitions = statements.filter((each) => each.kind === 'def');
  const isAmong = (names: readonly Name[], stem: string): boolean => names.some(({ name }) => stemOf(name) === stem);
  const isFreeIn = ({ uses, parameters }: Statement<'def'>, stem: string): boolean =>
    !isAmong(parameters, stem) && uses.some(({ kind, name }) => kind === 'variable' && stemOf(name) === stem);
  for (const caller of definitions.filter(({ parameters }) => stems.some((stem) => isAmong(parameters, stem)))) {
    const reached = new Set([caller]);
    for (const { uses } of reached)
      for (const callee of definitions)
        if (uses.some(({ kind, name }) => kind === 'call' && stemOf(name) === stemOf(callee.name.name)))
          reached.add(callee);
    const callee = [...reached].find((each) => each !== caller && stems.some((stem) => isFreeIn(each, stem)));
    if (callee)
      return `a parameter of line ${caller.line} stands in for the variable of its name in line ${callee.line}`;
  }
  return undefined;
}
