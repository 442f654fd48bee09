import { ENTRY_POINTS } from '../../../../runtime/abi/module-format.js';
import { GREETING } from '../../../live/editing-session.js';
import { startLibrary, type Target } from '../../../lowering/target.js';
import { type Diagnostic, isError, type SourceLine } from '../../../source/diagnostic.js';
import type { AnalysisOptions, CalleeSearch, FrontEnd, Linking, LiveProgram, Lowered } from '../../front-end.js';
import { answersFrom, DartmouthAnalysis } from '../shared/analysis.js';
import { type LinkedFile, unlinked } from '../shared/check/linked-file.js';
import { ProgramLowering } from '../shared/lower/program.js';
import { multics } from './dialect.js';
import { LinkingRun } from './linking-run.js';
import { hasTimeLimit, linkForBuild, linkForRun, unresolvedCalls } from './link.js';
import { EXTENSION } from './names.js';
import { MulticsSession } from './session.js';

export const multicsFrontEnd: FrontEnd = {
  ...answersFrom(multics),
  extension: EXTENSION,
  vocabulary: async () => (await import('./vocabulary.js')).vocabulary,
  needsLineNumbers: true,
  linksFiles: true,
  directMode: { greeting: GREETING, open: (options) => new MulticsSession(options) },
  analyze: (file, lines, options) => new MulticsAnalysis(file, lines, options),
};

/** The analysis of a Multics file, which may have subprograms, and may call those of other files. */
class MulticsAnalysis extends DartmouthAnalysis {
  /** Set by `linkCallees`. */
  private linked: readonly LinkedFile[] | undefined;

  constructor(file: string, lines: readonly SourceLine[], options: AnalysisOptions) {
    super(multics, file, lines, options);
  }

  get live(): LiveProgram | undefined {
    const files = this.linked ?? [unlinked(this)];
    if (files.every((file) => unresolvedCalls(file).length === 0)) return undefined;
    return { needsLargeStack: true, start: (options) => new LinkingRun(this, files, options) };
  }

  linkCallees(search: CalleeSearch): readonly Diagnostic[] {
    const { files, diagnostics } = linkForRun(this, search);
    this.linked = files;
    return diagnostics;
  }

  override lower(target: Target, linking: Linking): Lowered {
    const { files, diagnostics } = this.linked ? { files: this.linked, diagnostics: [] } : linkForBuild(this, linking);
    const isTimed = files.some(hasTimeLimit);
    const program = new ProgramLowering(target, this.language, files[0], { hasHost: linking.hasHost, isTimed });
    if (diagnostics.some(isError)) return { settings: program.settings, diagnostics };
    if (this.hasMainProgram) program.exportMain(true);
    // A module that is linked for one run is entered only at its start.
    const isLibrary = this.units.some(({ name }) => name !== undefined) && !(this.linked && this.hasMainProgram);
    if (isLibrary) {
      program.exportCalls();
      const builder = target.exported(ENTRY_POINTS.initialize);
      startLibrary(builder);
      builder.return();
    }
    program.finish();
    if (isLibrary || (linking.hasHost && this.live)) {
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
