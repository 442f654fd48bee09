import { asIfTyped } from '../../../live/as-if-typed.js';
import type { Target } from '../../../lowering/target.js';
import { type Diagnostic, isError, positionIn, type SourceLine } from '../../../source/diagnostic.js';
import { isNumbered } from '../../../source/numbering.js';
import type { Outline } from '../../../source/outline.js';
import { withAsciiPunctuation } from '../../../source/punctuation.js';
import { restOf } from '../../../source/span.js';
import { answersFrom, DartmouthAnalysis } from '../shared/analysis.js';
import { obstacleToRenaming } from '../shared/outline/renaming.js';
import { languageOf } from '../shared/syntax/dialect.js';
import { needsCompiler, Problems } from '../shared/syntax/problems.js';
import type {
  Analysis,
  AnalysisOptions,
  DirectMode,
  FrontEnd,
  Linking,
  LiveProgram,
  Lowered,
} from '../../front-end.js';
import { EXTENSION } from './books.js';
import { beysik } from './dialect.js';
import { outlineScript } from './outline.js';
import { readScript, type Step } from './script.js';
import { BeysikSession } from './session.js';

const directMode: DirectMode = {
  greeting: 'Type HELP for the commands, and END or Ctrl-D to leave.',
  open: (options) => new BeysikSession(options),
};

/** A file of numbered lines is a program. One with commands or direct operators too is a script, read as if typed. */
export const beysikFrontEnd: FrontEnd = {
  ...answersFrom(beysik),
  extension: EXTENSION,
  vocabulary: async () => (await import('./vocabulary.js')).vocabulary,
  needsLineNumbers: false,
  directMode,
  analyze: (file, lines, options) =>
    lines.every(isNumbered) ? new ProgramAnalysis(file, lines, options) : analyzeScript(file, lines, options),
};

class ProgramAnalysis extends DartmouthAnalysis {
  readonly live: LiveProgram | undefined;
  private readonly fetches = this.units.flatMap(({ all }) => all.filter(({ kind }) => kind === 'fetch'));

  constructor(file: string, lines: readonly SourceLine[], options: AnalysisOptions) {
    super(beysik, file, lines, options);
    // BEYSIK pairs its loops at run time, so it would accept another dialect's program whose loops are faulty. An END
    // line suggests such a program, since END is a command in BEYSIK. Badly paired loops then count against BEYSIK too.
    if (lines.some(({ text }) => /^\s*\d+\s*end\s*$/i.test(text)))
      this.objections = new DartmouthAnalysis({ ...beysik, loops: 'lexical' }, file, lines, options).objections;
    this.live = this.fetches.length > 0 ? typing([...lines, { file, row: 0, text: 'run' }]) : undefined;
  }

  override lower(target: Target, linking: Linking, isTyped = false): Lowered {
    const problems = new Problems(this.language);
    for (const fetch of this.fetches) problems.warning(fetch, needsCompiler(fetch.line));
    return { ...super.lower(target, linking, isTyped), diagnostics: problems.diagnostics };
  }
}

function analyzeScript(file: string, sourceLines: readonly SourceLine[], options: AnalysisOptions): Analysis {
  const asProgram = (lines: readonly SourceLine[]): ProgramAnalysis => new ProgramAnalysis(file, lines, options);
  const lines = withAsciiPunctuation(sourceLines, beysik.quotes);
  const { steps, diagnostics } = readScript(lines, languageOf(beysik, options));
  const shape = steps.flatMap((step) => (step === 'remark' ? [] : `${step} `)).join('');
  const having = (wanted: Step): SourceLine[] => lines.filter((_, index) => steps[index] === wanted);
  const outline = (): Outline => outlineScript(sourceLines, steps, languageOf(beysik, options));
  // A script that only stores lines and runs them is a program too, and is compiled as one.
  if (/^(line )+(run (end )?)?$/.test(shape)) {
    const program = asProgram(having('line'));
    if (!shape.includes('run') || !program.diagnostics.some(isError))
      return Object.assign(program, { lines: sourceLines, outline });
    diagnostics.push(...program.diagnostics);
  }
  const hasCommands = lines.some((line, index) => !isNumbered(line) && !['error', 'remark'].includes(steps[index]));
  const hasTitle = !hasCommands && !isNumbered(lines[0]) && steps[0] === 'error' && steps.includes('line');
  if (hasTitle) return asProgram(sourceLines);
  const culprit = lines.find((line) => !isNumbered(line)) as SourceLine;
  return {
    file,
    lines: sourceLines,
    diagnostics,
    objections: diagnostics.filter(isError),
    hasMainProgram: true,
    reportsOwnErrors: hasCommands,
    live: typing(sourceLines),
    obstacleToRenaming: (uses, name) => obstacleToRenaming(lines, uses, name),
    outline,
    lower(target, linking) {
      const numbered = having('operator').map((line) => ({ ...line, text: `${line.row} ${line.text}` }));
      const whole = /^(operator )+(end )?$/.test(shape) && asProgram(numbered);
      const errors = (whole ? whole.diagnostics : diagnostics).filter(isError);
      if (whole && errors.length === 0) return whole.lower(target, linking, true);
      return { settings: beysik.settings(options), diagnostics: errors.length > 0 ? errors : [unbuildable(culprit)] };
    },
  };
}

/** A run that feeds the lines to a session, as if they were typed. */
const typing = (lines: readonly SourceLine[]): LiveProgram => ({
  start: (options) => asIfTyped(directMode.open, lines, options),
});

const unbuildable = (command: SourceLine): Diagnostic => ({
  ...positionIn(command, restOf(command.text)),
  severity: 'error',
  code: 'needs-compiler',
  message: 'A file with commands is read as if typed, and cannot be built',
  hint: 'keep only the numbered lines, or use "basjit run"',
});
