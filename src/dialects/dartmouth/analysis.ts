import type { Target } from '../../lowering/target.js';
import { type Diagnostic, isError, type SourceLine } from '../../source/diagnostic.js';
import type { NameUse, Outline } from '../../source/outline.js';
import type { Analysis, AnalysisOptions, Fit, FrontEnd, Linking, Lowered } from '../front-end.js';
import { checkFile } from './check/lines.js';
import { lint } from './check/lint.js';
import type { Unit } from './check/unit.js';
import { ProgramLowering, unlinked } from './lower/program.js';
import { outlineOf } from './outline/lines.js';
import { obstacleToRenaming } from './outline/renaming.js';
import { withAdvice } from './slips.js';
import { type DartmouthDialect, type Language, languageOf } from './syntax/dialect.js';
import type { Form } from './syntax/forms.js';
import { Problems } from './syntax/problems.js';

/** The answers of a front end that follow from its dialect's record. */
export function answersFrom(dialect: DartmouthDialect): Pick<FrontEnd, 'title' | 'constructs' | 'advise'> {
  return { title: dialect.title, constructs: new Set([...dialect.forms, ...dialect.quotes]), advise: withAdvice };
}

/** A file of numbered lines. A dialect that links files, or compiles as it runs, extends this. */
export class DartmouthAnalysis implements Analysis {
  readonly language: Language;
  readonly units: readonly Unit[];
  readonly diagnostics: readonly Diagnostic[];
  readonly refused: Analysis['refused'];
  readonly hasMainProgram: boolean;
  protected readonly forms: ReadonlySet<Form>;
  fit: Fit;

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
    this.forms = problems.forms;
    this.refused = problems.refused;
    this.fit = { objections: this.diagnostics.filter(isError), isSuspect: problems.isSuspect };
    this.hasMainProgram = this.units[0].name === undefined;
  }

  outline(): Outline {
    return outlineOf(this.lines, this.language, this.units);
  }

  obstacleToRenaming(uses: readonly NameUse[], name: string): string | undefined {
    return obstacleToRenaming(this.lines, uses, name);
  }

  /** `isTyped` says whether its statements are to behave as direct lines. */
  lower(target: Target, { hasHost }: Linking, isTyped = false): Lowered {
    const program = new ProgramLowering(target, this.language, { hasHost, isTimed: false, isTyped });
    program.exportMain(unlinked(this), this.units[0], true);
    return { settings: program.settings, diagnostics: [] };
  }
}
