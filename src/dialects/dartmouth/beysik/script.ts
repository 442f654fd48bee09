/** Reads a script: a BEYSIK file that has commands or unnumbered statements, and is run as if it were typed. */
import { type Diagnostic, isError, type SourceLine } from '../../../source/diagnostic.js';
import { isNumbered } from '../../../source/numbering.js';
import type { Language } from '../shared/syntax/dialect.js';
import { parseDirectLine, parseLine } from '../shared/syntax/lines.js';
import { Problems } from '../shared/syntax/problems.js';
import type { Statement } from '../shared/syntax/tree.js';
import { type Command, parseCommand } from './commands.js';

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

/** Parses a statement that is to be run at once. Returns undefined if it has an error, or needs a line number. */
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
export type Step = Command['kind'] | 'resume' | 'line' | 'removal' | 'operator' | 'remark' | 'reply' | 'error';

/** Works out, without running anything, what each line would do if it were typed, and collects the errors. */
export function readScript(
  lines: readonly SourceLine[],
  language: Language,
): { steps: Step[]; diagnostics: Diagnostic[] } {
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
