/** The part of a `FrontEnd` that the Dartmouth dialects share: it ties together checking, outlining and lowering. */
import type { Target } from '../../../lowering/target.js';
import type { Code } from '../../../source/codes.js';
import { type Diagnostic, isError, type SourceLine } from '../../../source/diagnostic.js';
import type { NameUse, Outline } from '../../../source/outline.js';
import {
  type Analysis,
  type AnalysisOptions,
  builtinIdiom,
  type FrontEnd,
  type Linking,
  type Lowered,
} from '../../front-end.js';
import { checkFile } from './check/lines.js';
import { lint } from './check/lint.js';
import type { Unit } from './check/unit.js';
import { unlinked } from './check/linked-file.js';
import { ProgramLowering } from './lower/program.js';
import { outlineOf } from './outline/lines.js';
import { obstacleToRenaming } from './outline/renaming.js';
import { withAdvice } from './typos.js';
import { BUILTIN_NAMES } from './syntax/builtins.js';
import { type DartmouthDialect, type Language, languageOf } from './syntax/dialect.js';
import { Problems } from './syntax/problems.js';

/** The members of a `FrontEnd` that follow from its dialect's record. */
export function answersFrom(dialect: DartmouthDialect): Pick<FrontEnd, 'title' | 'constructs' | 'idioms' | 'advise'> {
  const { title, forms, tolerated, quotes, separator = '' } = dialect;
  const builtins = BUILTIN_NAMES.filter((name) => forms.has(name)).map(builtinIdiom);
  return {
    title,
    constructs: new Set([...forms, ...quotes]),
    idioms: new Set([...forms, ...tolerated, ...quotes, ...separator, ...builtins]),
    advise: withAdvice,
  };
}

/** Warnings that count against a dialect when one is being chosen, since its own programmers would have fixed them. */
const TELLING: readonly Code[] = ['undefined-line', 'undefined-function', 'function-arguments', 'quoted-remark'];

/** A checked file of numbered lines. A dialect that links files, or compiles as it runs, extends this class. */
export class DartmouthAnalysis implements Analysis {
  readonly language: Language;
  readonly units: readonly Unit[];
  readonly diagnostics: readonly Diagnostic[];
  readonly refused: Analysis['refused'];
  readonly hasMainProgram: boolean;
  objections: readonly Diagnostic[];

  constructor(
    dialect: DartmouthDialect,
    readonly file: string,
    readonly lines: readonly SourceLine[],
    options: AnalysisOptions,
  ) {
    this.language = languageOf(dialect, options);
    const problems = new Problems(this.language);
    this.units = checkFile(lines, problems);
    if (options.lints && !problems.diagnostics.some(isError)) for (const unit of this.units) lint(unit, problems);
    this.diagnostics = problems.diagnostics;
    this.refused = problems.refused;
    this.objections = this.diagnostics.filter((each) => isError(each) || TELLING.includes(each.code));
    this.hasMainProgram = this.units[0].name === undefined;
  }

  outline(): Outline {
    return outlineOf(this.lines, this.language, this.units);
  }

  obstacleToRenaming(uses: readonly NameUse[], name: string): string | undefined {
    return obstacleToRenaming(this.lines, uses, name);
  }

  /** With `isTyped`, each statement behaves as if it were typed in direct mode: see `lower/direct-lines.ts`. */
  lower(target: Target, { hasHost }: Linking, isTyped = false): Lowered {
    const program = new ProgramLowering(target, this.language, unlinked(this), { hasHost, isTimed: false, isTyped });
    program.exportMain(true).finish();
    return { settings: program.settings, diagnostics: [] };
  }
}
