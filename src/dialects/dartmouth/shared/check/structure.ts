/** Finds a file's structure: the order of its lines, its units, and the bodies of its functions. */
import { allows, type Language } from '../syntax/dialect.js';
import type { ParsedLine } from '../syntax/lines.js';
import { partOf, type Problems } from '../syntax/problems.js';
import type { Statement } from '../syntax/tree.js';
import type { Unit, UserFunction } from './unit.js';

/** Divides a file into its main program and subprograms, with the lines of each in order. */
export function splitUnits(lines: readonly ParsedLine[], problems: Problems): Unit[] {
  const groups = numberingsOf(lines, problems.language);
  const statements = groups.flatMap((group) => inOrder(group, problems).flatMap((line) => line.statements));
  const isSound = lines.every(({ isFaulty }) => !isFaulty);

  const sections: Statement[][] = [[]];
  for (const statement of statements) {
    if (statement.kind === 'sub') sections.push([]);
    sections[sections.length - 1].push(statement);
  }
  if (sections.length > 1 && sections[0].every(({ kind }) => kind === 'remark')) sections.shift();
  const units = sections.map((section) => makeUnit(enclosed(section, problems, isSound), problems, isSound));

  const named = new Set<string | undefined>();
  for (const { name, all } of units) {
    if (named.has(name))
      problems.error(all[0], {
        code: 'duplicate-subprogram',
        message: `Subroutine "${name}" is defined more than once`,
        hint: 'rename one of them',
      });
    named.add(name);
  }
  return units;
}

/** Splits lines into the runs within which a number means one line. Each subprogram may restart its numbers. */
export function numberingsOf(lines: readonly ParsedLine[], language: Language): ParsedLine[][] {
  const groups: ParsedLine[][] = [[]];
  for (const line of lines) {
    // The new numbers may begin with the remarks above the `sub` line.
    const group = groups[groups.length - 1];
    const closer = group.at(-1)?.statements.at(-1)?.kind;
    const isClosed =
      (closer === 'end' || closer === 'subend') &&
      line.number <= group[group.length - 1].number &&
      line.statements[0]?.kind === 'remark';
    if (line.statements[0]?.kind === 'sub' || (isClosed && allows(language, 'sub'))) groups.push([]);
    groups[groups.length - 1].push(line);
  }
  return groups;
}

/** Whether the line is a bare number, in a dialect where that deletes the line of that number. */
export const deletes = ({ source }: ParsedLine, { dialect }: Language): boolean =>
  dialect.sortsLines && /^[\s\d]*$/.test(source.text);

/** Lines are taken as if they were typed in: sorted, and the last of one number wins. A bare number deletes. */
function inOrder(lines: ParsedLine[], problems: Problems): ParsedLine[] {
  const { sortsLines } = problems.language.dialect;
  const byNumber = new Map<number, ParsedLine>();
  lines.forEach((line, index) => {
    const [earlier, previous] = [byNumber.get(line.number), lines[index - 1]];
    const span = { source: line.source, line: line.number, ...line.numberSpan };
    if (earlier && !sortsLines) {
      const related = {
        span: { source: earlier.source, at: 0, end: earlier.numberSpan.end },
        message: 'the earlier line',
      };
      problems.doubt(span, {
        code: 'duplicate-line',
        message: `Line ${line.number} is given twice`,
        hint: 'the later one replaces the earlier: renumber one to keep both',
        related,
      });
    } else if (previous && previous.number > line.number && !sortsLines) {
      problems.doubt(span, {
        code: 'line-out-of-order',
        message: `Program out of order: line ${line.number} follows line ${previous.number}`,
        hint: 'lines run in the order of their numbers',
      });
    }
    if (deletes(line, problems.language)) byNumber.delete(line.number);
    else byNumber.set(line.number, line);
  });
  return [...byNumber.values()].sort((a, b) => a.number - b.number);
}

/** Checks that a unit has its `end` or `subend`, and that this comes last. Returns `section` unchanged. */
function enclosed(section: Statement[], problems: Problems, isSound: boolean): Statement[] {
  const [closer, stray] = section[0]?.kind === 'sub' ? (['subend', 'end'] as const) : (['end', 'subend'] as const);
  for (const statement of section.filter(({ kind }) => kind === stray)) {
    const hint =
      stray === 'end' ? 'a subprogram ends with "subend", and "stop" leaves it early' : 'there is no "sub" for it';
    problems.error(statement, { code: 'misplaced-statement', message: `"${stray}" not allowed here`, hint });
  }
  const endAt = section.findIndex(({ kind }) => kind === closer);
  const last = section.at(-1);
  if (endAt < 0 && last && isSound && (closer === 'subend' || !allows(problems.language, 'optionalEnd'))) {
    problems.error(last, { code: 'missing-end', message: `No "${closer}" statement`, hint: `add one after this line` });
  }
  const after = endAt < 0 ? [] : section.slice(endAt + 1);
  const live = after.find(({ kind }) => kind !== 'remark');
  if (!live && after.length > 0) problems.require(after[0], 'remarksAfterEnd');
  if (live && !(closer === 'end' && allows(problems.language, 'innerEnd'))) {
    const related = { span: section[endAt], message: `the "${closer}" is here` };
    problems.error(live, {
      code: 'misplaced-statement',
      message: 'Statement outside of program',
      hint: `"${closer}" must come last: use "stop" to finish earlier`,
      related,
    });
  }
  return section;
}

function makeUnit(all: Statement[], problems: Problems, isSound: boolean): Unit {
  const heading = all[0]?.kind === 'sub' ? all[0] : undefined;
  const unit: Unit = {
    name: heading?.name.name,
    parameters: heading?.parameters ?? [],
    statements: [],
    functions: new Map(),
    arrays: new Map(),
    all,
    loopEnds: new Map(),
    base: 0,
  };
  let open: UserFunction | undefined;
  for (const statement of all) {
    (open ?? unit).statements.push(statement);
    if (statement.kind === 'fnend' && !open && isSound)
      problems.error(statement, {
        code: 'misplaced-statement',
        message: '"fnend" without "def"',
        hint: 'only a function of several lines ends with it',
      });
    if (statement.kind === 'fnend') open = undefined;
    if (statement.kind !== 'def') continue;
    if (open)
      problems.error(statement, {
        code: 'misplaced-statement',
        message: 'Nested function definition',
        hint: `end ${open.definition.name.name} with "fnend" first`,
      });
    const defined: UserFunction = { definition: statement, statements: [] };
    declareFunction(unit, defined, problems);
    if (!statement.body) open = defined;
  }
  if (open)
    problems.error(open.definition, {
      code: 'missing-end',
      message: 'Unfinished function definition',
      hint: 'add "fnend" after its last line, or "=" and its value here',
    });
  return unit;
}

function declareFunction(unit: Unit, defined: UserFunction, problems: Problems): void {
  const { name } = defined.definition.name;
  const earlier =
    unit.functions.get(name)?.definition ??
    (unit.parameters.some((parameter) => parameter.name === name) ? unit.all[0] : undefined);
  if (!earlier) {
    unit.functions.set(name, defined);
    return;
  }
  const related = { span: earlier, message: 'it is first defined here' };
  problems.error(partOf(defined.definition, defined.definition.name), {
    code: 'duplicate-function',
    message: `Function "${name}" defined twice`,
    hint: 'give one another letter',
    related,
  });
}
