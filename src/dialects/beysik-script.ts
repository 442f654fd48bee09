import { type Diagnostic, inSourceOrder, positionIn, type SourceLine } from '../source/diagnostic.js';
import { withPlainPunctuation } from '../source/punctuation.js';
import { parseCommand } from './beysik-commands.js';
import { beysik } from './beysik.js';
import { FamilyAnalysis, languageOf } from './family/front-end.js';
import { parseDirectLine, parseLine } from './family/parse/lines.js';
import { Problems } from './family/problems.js';
import type { Statement } from './family/tree.js';
import type { Analysis, FrontEnd } from './front-end.js';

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
    kind: 'direct',
    message: 'This operator is not allowed in direct mode',
    hint: 'give it a line number, and RUN',
  });
  return undefined;
}

/** A file of numbered lines is a program. One with commands or direct operators too is a script, read as if typed. */
export const beysikFrontEnd: FrontEnd = {
  title: beysik.title,
  analyze(file, lines, options): Analysis {
    const language = languageOf(beysik, options);
    if (lines.every(isNumbered)) return new FamilyAnalysis(language, file, lines, options);

    const problems = new Problems(language);
    const refused: Diagnostic[] = [];
    const plain = withPlainPunctuation(lines, beysik.quotes);
    const steps = plain.map((line) => {
      if (isNumbered(line)) return parseLine(line, problems) && 'line';
      const command = parseCommand(line, problems);
      if (command && 'severity' in command) return void refused.push(command);
      return command
        ? command.kind === 'run' && command.line !== undefined
          ? 'resume'
          : command.kind
        : parseDirectOperator(line, problems) && 'operator';
    });
    const diagnostics = inSourceOrder([...refused, ...problems.diagnostics]);
    const program = asProgram(plain, steps);
    const whole =
      program && diagnostics.length === 0 ? new FamilyAnalysis(language, file, program, options) : undefined;
    const culprit = plain.find((line) => !isNumbered(line)) as SourceLine;
    const message = 'A file with commands is read as if typed, and cannot be built';
    const unbuildable: Diagnostic = {
      ...positionIn(culprit, 0),
      severity: 'error',
      message,
      hint: 'keep only the numbered lines, or use "basjit run"',
    };
    return {
      dialect: 'beysik',
      file,
      lines,
      diagnostics,
      isSuspect: false,
      hasMainProgram: true,
      needsCompiler: true,
      isScript: true,
      lower(target, linking) {
        const faults = whole?.diagnostics.filter(({ severity }) => severity === 'error') ?? [unbuildable];
        return whole && faults.length === 0
          ? whole.lower(target, linking)
          : { settings: beysik.settings(options), diagnostics: faults };
      },
    };
  },
};

/** The program that a script amounts to, if it only stores lines and runs them, or only has direct operators. */
function asProgram(lines: SourceLine[], steps: (string | undefined)[]): SourceLine[] | undefined {
  const shape = `${steps.join(' ')} `;
  if (/^(line )+run (end )?$/.test(shape)) return lines.filter(isNumbered);
  if (/^(operator )+(end )?$/.test(shape))
    return lines
      .filter((_, index) => steps[index] === 'operator')
      .map((line) => ({ ...line, text: `${line.row} ${line.text}` }));
  return undefined;
}
