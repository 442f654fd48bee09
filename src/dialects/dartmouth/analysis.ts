import { ENTRY_POINTS } from '../../../runtime/abi/module-format.js';
import { type LanguageOptions, startLibrary, type Target } from '../../lowering/target.js';
import type { Diagnostic, SourceLine } from '../../source/diagnostic.js';
import { beysik } from '../beysik/dialect.js';
import { ecma55 } from '../ecma55/dialect.js';
import type { Analysis, AnalysisOptions, DialectName, FrontEnd, Linking, Lowered } from '../front-end.js';
import { multics } from '../multics/dialect.js';
import { link, unresolvedStatements } from '../multics/link.js';
import { analyze } from './check/lines.js';
import { lint } from './check/lint.js';
import type { Unit } from './check/unit.js';
import { ProgramLowering } from './lower/program.js';
import type { FamilyDialect, Language } from './syntax/dialect.js';
import { Problems } from './syntax/problems.js';

const FAMILY = [multics, ecma55, beysik];

export function languageOf(dialect: FamilyDialect, { strict, extended }: LanguageOptions): Language {
  return { dialect, strict, extended, relatives: FAMILY.filter((other) => other !== dialect) };
}

export function familyFrontEnd(dialect: FamilyDialect): FrontEnd {
  return {
    title: dialect.title,
    analyze: (file, lines, options) => new FamilyAnalysis(languageOf(dialect, options), file, lines, options),
  };
}

export class FamilyAnalysis implements Analysis {
  readonly dialect: DialectName;
  readonly units: readonly Unit[];
  readonly diagnostics: readonly Diagnostic[];
  readonly owners: Analysis['owners'];
  readonly isSuspect: boolean;
  readonly hasMainProgram: boolean;
  readonly needsCompiler: boolean;

  constructor(
    readonly language: Language,
    readonly file: string,
    readonly lines: readonly SourceLine[],
    { lints }: Pick<AnalysisOptions, 'lints'> = {},
  ) {
    const problems = new Problems(language);
    this.dialect = language.dialect.option;
    this.units = analyze(lines, problems);
    if (lints && problems.diagnostics.every(({ severity }) => severity !== 'error'))
      for (const unit of this.units) lint(unit, problems);
    this.diagnostics = problems.diagnostics;
    this.owners = problems.owners;
    this.isSuspect = problems.isSuspect;
    this.hasMainProgram = this.units[0].name === undefined;
    this.needsCompiler =
      unresolvedStatements(this.units, (name) => this.units.some((unit) => unit.name === name)).length > 0;
  }

  get isTimed(): boolean {
    return this.units.some(({ all }) => all.some(({ kind }) => kind === 'time'));
  }

  lower(target: Target, linking: Linking, isTyped = false): Lowered {
    const { files, diagnostics, isTimed } = link(this, linking);
    const [first] = files;
    const program = new ProgramLowering(target, this.language, { hasHost: linking.hasHost, isTimed, isTyped });
    if (diagnostics.some(({ severity }) => severity === 'error')) return { settings: program.settings, diagnostics };
    if (this.hasMainProgram) program.exportMain(first, this.units[0], true);
    const hasSubprograms = this.units.some(({ name }) => name !== undefined);
    if (hasSubprograms) {
      program.exportCalls(first);
      const builder = target.exported(ENTRY_POINTS.initialize);
      startLibrary(builder);
      builder.return();
    }
    if (hasSubprograms || (linking.hasHost && this.needsCompiler)) {
      target.exportedRoutines.push(
        'temporary',
        'releaseTemporaries',
        'assignString',
        'free',
        'raiseFaultAbout',
        'flushStream',
        'enterUnit',
        'leaveUnit',
      );
    }
    return { settings: program.settings, diagnostics };
  }
}
