/**
 * Checks a session's stored program together with a direct line. The direct line's statements are appended to the main
 * program, so that they can use its arrays and functions and jump into it.
 */
import { DIRECT_LINE } from '../../../../../runtime/abi/faults.js';
import { type Diagnostic, isError, type SourceLine, TYPED } from '../../../../source/diagnostic.js';
import { checkLines } from '../check/lines.js';
import type { ArrayShape, Unit } from '../check/unit.js';
import type { Language } from '../syntax/dialect.js';
import { parseDirectLine, type ParsedLine, parseLine } from '../syntax/lines.js';
import { Problems } from '../syntax/problems.js';
import { jumpsOf, type Statement } from '../syntax/tree.js';

/** Checked units, of which the first is a main program. They can be lowered if there is no error. */
export interface Checked {
  readonly units: readonly Unit[];
  readonly diagnostics: readonly Diagnostic[];
}

const ONLY_STORED = new Set<Statement['kind']>(['def', 'fnend', 'sub', 'subend', 'data', 'option', 'time']);

/** Whether a direct statement can pass control to the stored program. */
export const reachesProgram = (statement: Statement): boolean =>
  statement.kind === 'return' || jumpsOf(statement).length > 0;

export function parseDirect(
  source: SourceLine,
  language: Language,
): { statements: Statement[]; diagnostics: Diagnostic[] } {
  const problems = new Problems(language);
  const { statements } = parseDirectLine(source, problems);
  for (const statement of statements.filter(({ kind }) => ONLY_STORED.has(kind)))
    problems.error(statement, {
      code: 'needs-line-number',
      message: 'This statement is not allowed in direct mode',
      hint: 'give it a line number',
    });
  return { statements, diagnostics: problems.diagnostics };
}

/** One version of the stored lines, parsed and checked. The session makes a new one after each change. */
export class SessionProgram {
  /** What `basjit check` would say of the stored lines. */
  readonly diagnostics: readonly Diagnostic[];
  readonly hasMainProgram: boolean;
  private readonly lines: readonly ParsedLine[];

  constructor(
    sources: readonly SourceLine[],
    private readonly language: Language,
  ) {
    const problems = new Problems(language);
    this.lines = sources.flatMap((source) => parseLine(source, problems) ?? []);
    this.hasMainProgram = checkLines(this.lines, problems)[0].name === undefined;
    this.diagnostics = problems.diagnostics;
  }

  /**
   * Checks the program with a direct line's statements after its end. A half-typed program has errors, but direct lines
   * should still work, so they then get only its declarations, or nothing if those are faulty too.
   */
  with(direct: readonly Statement[], arrays: ReadonlyMap<string, ArrayShape>): Checked {
    const whole = this.diagnostics.some(isError) ? undefined : this.checked(this.lines, direct, arrays);
    const isOwn = ({ file, line }: Diagnostic): boolean => file === TYPED && line === DIRECT_ROW;
    const isUsable = ({ diagnostics }: Checked): boolean => diagnostics.filter(isError).every(isOwn);
    if (whole && (isUsable(whole) || direct.length === 0 || direct.some(reachesProgram))) return whole;
    const declared = this.checked(this.declarations(), direct, arrays);
    return isUsable(declared) ? declared : this.checked([], direct, arrays);
  }

  private declarations(): ParsedLine[] {
    const isDeclaration = (statement: Statement): boolean =>
      statement.kind === 'def' ? !!statement.body : ['dim', 'data', 'option'].includes(statement.kind);
    const end = this.lines.findIndex(({ statements }) => statements[0]?.kind === 'sub');
    return this.lines
      .slice(0, end < 0 ? undefined : end)
      .map((line) => ({ ...line, isFaulty: false, statements: line.statements.filter(isDeclaration) }));
  }

  /** Checks without `--strict`, whose rules about a program's order make no sense for a direct line. */
  private checked(
    lines: readonly ParsedLine[],
    direct: readonly Statement[],
    arrays: ReadonlyMap<string, ArrayShape>,
  ): Checked {
    const problems = new Problems({ ...this.language, strict: false });
    const last = direct.at(-1);
    const statements = [
      PROGRAM_END,
      ...direct,
      ...(last ? [{ ...PROGRAM_END, source: last.source, line: DIRECT_LINE }] : []),
    ];
    const units = checkLines(lines, problems, { statements, arrays });
    return { units, diagnostics: problems.diagnostics };
  }
}

/** The row of a direct line in diagnostics. Stored lines count from 1. */
export const DIRECT_ROW = 0;

/** This `end` keeps a program that lacks its own from running on into the direct line. */
const PROGRAM_END: Statement = {
  kind: 'end',
  source: { file: TYPED, row: DIRECT_ROW, text: '' },
  line: 2 ** 31 - 1,
  at: 0,
  end: 0,
};

export const isDirect = ({ line }: Statement): boolean => line === DIRECT_LINE;
