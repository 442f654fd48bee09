/** Parses BEYSIK's commands, such as `LIST` and `RENUMBER`. Its manual calls a statement an operator. */
import { DIRECT_LINE } from '../../../../runtime/abi/faults.js';
import { MAX_LINE_NUMBER } from '../../../../runtime/abi/limits.js';
import { type Diagnostic, positionIn, type SourceLine } from '../../../source/diagnostic.js';
import { restOf } from '../../../source/span.js';
import { nearMatch } from '../../../source/spelling.js';
import type { Language } from '../shared/syntax/dialect.js';
import { bookName } from '../shared/syntax/fetch.js';
import { KEYWORDS } from '../shared/syntax/forms.js';
import { type Token, partOf, Problems } from '../shared/syntax/problems.js';
import { Scanner, ParseError } from '../shared/syntax/scanner.js';
import { beysikError } from './dialect.js';

export type Command =
  | { readonly kind: 'run'; readonly line?: number }
  | { readonly kind: 'select' | 'continue' | 'end' | 'clear' | 'clearValues' | 'listNext' }
  | { readonly kind: 'clearLines' | 'list'; readonly first: number; readonly last: number }
  | { readonly kind: 'load'; readonly book: string; readonly keeps: boolean }
  | { readonly kind: 'save'; readonly book: string; readonly first: number; readonly last: number }
  | { readonly kind: 'trace'; readonly isOn: boolean }
  | { readonly kind: 'renumber'; readonly first: number; readonly step: number };

const DEFAULT_STEP = 10;

interface Syntax {
  readonly errorNumber: string;
  readonly form: string;
  /** Parses what follows the command's word. Returns undefined if that does not fit the form. */
  parse(scanner: Scanner): Command | undefined;
}

function line(scanner: Scanner): number | undefined {
  const { at } = scanner;
  const digits = scanner.word(/\d{1,9}/y);
  if (digits === undefined) return undefined;
  scanner.noteToken('line', at);
  return Number(digits);
}

/** range = [ line ] [ "," [ line ] ]. A single number means that line, or with `openEnded` all lines from it on. */
function range(scanner: Scanner, openEnded = false): { first: number; last: number } {
  const first = line(scanner);
  const last = scanner.take(',') ? line(scanner) : openEnded ? undefined : first;
  return { first: first ?? 0, last: last ?? MAX_LINE_NUMBER };
}

const COMMANDS: Record<string, Syntax> = {
  run: { errorNumber: '001A', form: 'RUN [line]', parse: (scanner) => ({ kind: 'run', line: line(scanner) }) },
  select: {
    errorNumber: '001F',
    form: 'SELECT PRINT',
    parse: (scanner) => (scanner.take('print') ? { kind: 'select' } : undefined),
  },
  continue: { errorNumber: '0003', form: 'CONTINUE', parse: () => ({ kind: 'continue' }) },
  end: { errorNumber: '0003', form: 'END', parse: () => ({ kind: 'end' }) },
  clear: {
    errorNumber: '001E',
    form: 'CLEAR, CLEAR V or CLEAR first,last',
    parse: (scanner) =>
      scanner.isDone
        ? { kind: 'clear' }
        : scanner.take('v')
          ? { kind: 'clearValues' }
          : { kind: 'clearLines', ...range(scanner) },
  },
  list: {
    errorNumber: '0016',
    form: 'LIST, LIST S, LIST line or LIST first,last',
    parse: (scanner) => (scanner.take('s') ? { kind: 'listNext' } : { kind: 'list', ...range(scanner) }),
  },
  load: {
    errorNumber: '0018',
    form: "LOAD [P] 'BOOK'",
    parse(scanner) {
      const keeps = scanner.take('p');
      return scanner.seesString() ? { kind: 'load', keeps, book: bookName(scanner) } : undefined;
    },
  },
  save: {
    errorNumber: '0019',
    form: "SAVE 'BOOK' [,first [,last]]",
    parse(scanner) {
      const book = scanner.seesString() && bookName(scanner);
      scanner.take(',');
      return book ? { kind: 'save', book, ...range(scanner, true) } : undefined;
    },
  },
  trace: {
    errorNumber: '0003',
    form: 'TRACE ON or TRACE OFF',
    parse(scanner) {
      const word = scanner.takeOneOf(['on', 'off']);
      return word && { kind: 'trace', isOn: word === 'on' };
    },
  },
  renumber: {
    errorNumber: '001D',
    form: 'RENUMBER [first] [,step]',
    parse(scanner) {
      const first = line(scanner);
      const step = scanner.take(',') ? line(scanner) : DEFAULT_STEP;
      return step && first !== 0 ? { kind: 'renumber', first: first ?? step, step } : undefined;
    },
  },
};

export const COMMAND_FORMS = Object.values(COMMANDS).map(({ form }) => form);

/** A lone word that starts with no operator's keyword was most likely meant as a command. */
function unknownWord(scanner: Scanner): Diagnostic | undefined {
  const word = /^\s*([a-z]{3,})\s*$/i.exec(scanner.source.text)?.[1].toLowerCase();
  const operators = KEYWORDS.filter((keyword) => scanner.allows(keyword));
  if (!word || operators.some((keyword) => word.startsWith(keyword))) return undefined;
  const commands = Object.keys(COMMANDS);
  const near = commands.find((name) => name.startsWith(word)) ?? nearMatch(word, [...commands, ...operators]);
  return {
    ...positionIn(scanner.source, scanner.here),
    severity: 'error',
    code: 'unknown-statement',
    message: beysikError('0003', `${word.toUpperCase()} is neither a command nor an operator`),
    hint: near ? `did you mean ${near.toUpperCase()}?` : `the commands are ${commands.join(', ').toUpperCase()}`,
  };
}

/** The command on an unnumbered line, or what is wrong with it. Undefined if the line is not a command. */
export function parseCommand(
  source: SourceLine,
  language: Language,
  tokens?: Token[],
): Command | Diagnostic | undefined {
  const problems = new Problems(language, tokens);
  const scanner = new Scanner(problems, source, DIRECT_LINE, 0);
  const word = scanner.takeOneOf(Object.keys(COMMANDS));
  if (!word) return unknownWord(scanner);
  const { errorNumber, form, parse } = COMMANDS[word];
  try {
    const command = parse(scanner);
    if (command && scanner.isDone) return command;
    return {
      ...positionIn(source, restOf(source.text, scanner.at)),
      severity: 'error',
      code: 'invalid-command',
      message: beysikError(errorNumber, `the command is written ${form}`),
    };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    problems.error(partOf(scanner, error.span), error.problem);
    return problems.diagnostics[0];
  }
}
