import { type Diagnostic, isError, positionIn, type SourceLine } from '../../source/diagnostic.js';
import { withPlainPunctuation } from '../../source/punctuation.js';
import { restOf } from '../../source/span.js';
import { FamilyAnalysis, languageOf } from '../dartmouth/analysis.js';
import type { Language } from '../dartmouth/syntax/dialect.js';
import { parseDirectLine, parseLine } from '../dartmouth/syntax/lines.js';
import { Problems } from '../dartmouth/syntax/problems.js';
import type { Statement } from '../dartmouth/syntax/tree.js';
import type { Analysis, FrontEnd } from '../front-end.js';
import { type Command, parseCommand } from './commands.js';
import { beysik } from './dialect.js';

export const isNumbered = ({ text }: SourceLine): boolean => /^\s*\d/.test(text);

const DIRECT_OPERATORS = new Set<Statement['kind']>([
  'let',
  'print',
  'read',
  'restore',
  'input',
  'mat',
  'fetch',
  'remark',
]);

/** Parses an operator that is to be run at once. Undefined if it is wrong, or may only be stored. */
export function parseDirectOperator(source: SourceLine, problems: Problems): Statement | undefined {
  const [statement] = parseDirectLine(source, problems).statements;
  if (!statement || DIRECT_OPERATORS.has(statement.kind)) return statement;
  problems.error(statement, {
    code: 'needs-line-number',
    message: 'This operator is not allowed in direct mode',
    hint: 'give it a line number, and RUN',
  });
  return undefined;
}

/** Whether a line of a file can be what was typed in reply to `INPUT`. */
export const isReply = ({ text }: SourceLine): boolean => /^\s*[-+.\d][-+.,\dEe\s]*$/.test(text);

/** What a line of a script does. */
type Step = Command['kind'] | 'resume' | 'line' | 'removal' | 'operator' | 'remark' | 'reply' | 'error';

/** A file of numbered lines is a program. One with commands or direct operators too is a script, read as if typed. */
export const beysikFrontEnd: FrontEnd = {
  title: beysik.title,
  analyze(file, sourceLines, options): Analysis {
    const language = languageOf(beysik, options);
    if (sourceLines.every(isNumbered)) return new FamilyAnalysis(language, file, sourceLines, options);

    const lines = withPlainPunctuation(sourceLines, beysik.quotes);
    const { steps, diagnostics } = readScript(lines, language);
    const shape = steps.flatMap((step) => (step === 'remark' ? [] : `${step} `)).join('');
    const having = (wanted: Step): SourceLine[] => lines.filter((_, index) => steps[index] === wanted);
    // A script that only stores lines and runs them is a program too, and is compiled as one.
    if (/^(line )+(run (end )?)?$/.test(shape)) {
      const program = new FamilyAnalysis(language, file, having('line'), options);
      if (!shape.includes('run') || !program.diagnostics.some(isError)) return program;
      diagnostics.push(...program.diagnostics);
    }
    const hasCommands = lines.some((line, index) => !isNumbered(line) && !['error', 'remark'].includes(steps[index]));
    const hasTitle = !hasCommands && !isNumbered(lines[0]) && steps[0] === 'error' && steps.includes('line');
    if (hasTitle) return new FamilyAnalysis(language, file, sourceLines, options);
    const culprit = lines.find((line) => !isNumbered(line)) as SourceLine;
    return {
      dialect: 'beysik',
      file,
      lines: sourceLines,
      diagnostics,
      isSuspect: false,
      hasMainProgram: true,
      needsCompiler: true,
      isScript: true,
      reportsOwnErrors: hasCommands,
      lower(target, linking) {
        const numbered = having('operator').map((line) => ({ ...line, text: `${line.row} ${line.text}` }));
        const whole = /^(operator )+(end )?$/.test(shape) && new FamilyAnalysis(language, file, numbered, options);
        const errors = (whole ? whole.diagnostics : diagnostics).filter(isError);
        if (whole && errors.length === 0) return whole.lower(target, linking, true);
        return { settings: beysik.settings(options), diagnostics: errors.length > 0 ? errors : [unbuildable(culprit)] };
      },
    };
  },
};

function readScript(lines: readonly SourceLine[], language: Language): { steps: Step[]; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  const stepOf = (line: SourceLine, problems: Problems): Step | Diagnostic => {
    if (/^[\s\d]+$/.test(line.text)) return 'removal';
    if (isNumbered(line)) return parseLine(line, problems) ? 'line' : 'error';
    const command = parseCommand(line, language);
    if (!command) return parseDirectOperator(line, problems)?.kind === 'remark' ? 'remark' : 'operator';
    if ('severity' in command) return command;
    return command.kind === 'run' && command.line !== undefined ? 'resume' : command.kind;
  };
  let mayBeAsking = false;
  const steps = lines.map((line): Step => {
    if (mayBeAsking && isReply(line)) return 'reply';
    const problems = new Problems(language);
    const step = stepOf(line, problems);
    const found = typeof step === 'string' ? problems.diagnostics : [step];
    diagnostics.push(...found);
    mayBeAsking = step === 'run' || step === 'resume' || step === 'continue' || step === 'operator';
    return found.some(isError) ? 'error' : (step as Step);
  });
  return { steps, diagnostics };
}

const unbuildable = (command: SourceLine): Diagnostic => ({
  ...positionIn(command, restOf(command.text)),
  severity: 'error',
  code: 'needs-compiler',
  message: 'A file with commands is read as if typed, and cannot be built',
  hint: 'keep only the numbered lines, or use "basjit run"',
});
