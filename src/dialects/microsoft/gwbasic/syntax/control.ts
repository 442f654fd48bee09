/** The statements that steer a run. Each parser starts after its keyword. */
import { EVENTS } from '../../shared/syntax/devices.js';
import { numeric, scalar, textual } from '../../shared/syntax/expressions.js';
import type { Scanner, StatementParsers } from '../../shared/syntax/parser.js';
import { MAX_LINE_NUMBER } from './tokenized.js';
import type { Action, Target } from './tree.js';

function lineTarget(scanner: Scanner): Target {
  const { value: line = -1, at, end } = scanner.token;
  if (!Number.isInteger(line) || line < 0 || line > MAX_LINE_NUMBER)
    scanner.fail('a line number is expected', 'needs-line-number');
  scanner.take();
  return { line, at, end };
}

export const optionalLineTarget = (scanner: Scanner): Target | undefined =>
  scanner.isAtEnd ? undefined : lineTarget(scanner);

/** The original jumps as soon as it has the number, so what follows is never read. */
function ignoringRest<T>(scanner: Scanner, parsed: T): T {
  scanner.skipStatement();
  return parsed;
}

export const goto = (scanner: Scanner): Action => ignoringRest(scanner, { kind: 'goto', target: lineTarget(scanner) });

export const next = (scanner: Scanner): Action => ({
  kind: 'next',
  variable: scanner.isAtEnd ? undefined : scalar(scanner),
});

export const CONTROL: StatementParsers<Action> = {
  GOTO: goto,
  GOSUB: (scanner) => ignoringRest(scanner, { kind: 'gosub', target: lineTarget(scanner) }),
  RETURN: (scanner) => ignoringRest(scanner, { kind: 'return', target: optionalLineTarget(scanner) }),
  NEXT: next,
  WHILE: (scanner) => ({ kind: 'while', condition: numeric(scanner) }),
  WEND: (scanner) => (scanner.expectEnd(), { kind: 'wend' }),
  END: () => ({ kind: 'end' }),
  SYSTEM: () => ({ kind: 'end' }),
  NEW: () => ({ kind: 'end' }),
  STOP: () => ({ kind: 'stop' }),

  /** IF condition [,] (THEN | GOTO). Before anything but a number, GOTO is only another word for THEN. */
  IF(scanner) {
    const condition = numeric(scanner);
    scanner.accept(',');
    if (scanner.peek() !== 'GOTO') scanner.expect('THEN');
    else if (scanner.peek(1)) scanner.take();
    return { kind: 'if', condition, otherwise: 0 };
  },

  /** FOR name = start TO limit [STEP step] */
  FOR(scanner) {
    const variable = scanner.demand(scalar(scanner), 'number');
    scanner.expect('=');
    const start = numeric(scanner);
    scanner.expect('TO');
    const limit = numeric(scanner);
    return { kind: 'for', variable, start, limit, step: scanner.accept('STEP') ? numeric(scanner) : undefined };
  },

  /** ON ERROR GOTO line | ON event [( number )] GOSUB line | ON value (GOTO | GOSUB) lines */
  ON(scanner) {
    if (Object.hasOwn(EVENTS, scanner.peek())) {
      const { text } = scanner.take();
      const [event, argument] = [EVENTS[text], text === 'PEN' ? undefined : numeric(scanner)];
      scanner.expect('GOSUB');
      return { kind: 'onEvent', event, argument, target: lineTarget(scanner) };
    }
    if (scanner.accept('ERROR')) {
      scanner.expect('GOTO');
      return { kind: 'onError', target: lineTarget(scanner) };
    }
    const value = numeric(scanner);
    const isCall = scanner.accept('GOSUB');
    const targets: (Target | undefined)[] = [];
    const flaw = scanner.flawInRest(() => {
      if (!isCall) scanner.expect('GOTO');
      scanner.list(() => targets.push(scanner.isAtEnd || scanner.peek() === ',' ? undefined : lineTarget(scanner)));
    });
    return { kind: 'on', value, targets, isCall, flaw };
  },

  /** RESUME [0 | NEXT | line] */
  RESUME(scanner) {
    const skips = scanner.accept('NEXT');
    const target = skips ? undefined : optionalLineTarget(scanner);
    return { kind: 'resume', skips, target: target?.line ? target : undefined };
  },

  /** RUN [line] | RUN file [,R] */
  RUN: (scanner) =>
    scanner.isAtEnd || scanner.token.kind === 'number'
      ? ignoringRest(scanner, { kind: 'run', target: optionalLineTarget(scanner) })
      : runFile(scanner),

  /** Without `,R` it would leave the user in direct mode. */
  LOAD(scanner, keyword) {
    const action = runFile(scanner);
    return action.keeps === 'files' ? action : scanner.lack('LOAD without ,R', keyword);
  },

  /** CHAIN [MERGE] file [, [line] [, ALL] [, DELETE first-last]] */
  CHAIN(scanner) {
    const merges = scanner.accept('MERGE');
    const file = textual(scanner);
    const hasLine = scanner.accept(',') && ![',', 'ALL', 'DELETE'].includes(scanner.peek()) && !scanner.isAtEnd;
    const start = hasLine ? numeric(scanner) : undefined;
    const acceptOption = (word: string): boolean => {
      while (scanner.accept(','));
      return scanner.accept(word);
    };
    const keeps = acceptOption('ALL') ? 'all' : 'common';
    return {
      kind: 'chain',
      file,
      start,
      keeps,
      merges,
      deletes: acceptOption('DELETE') ? lineRange(scanner) : undefined,
    };
  },
};

function runFile(scanner: Scanner): Action & { kind: 'chain' } {
  const file = textual(scanner);
  const keepsFiles = scanner.accept(',');
  if (keepsFiles) scanner.expect('R');
  return { kind: 'chain', file, keeps: keepsFiles ? 'files' : 'nothing', merges: false };
}

function lineRange(scanner: Scanner): [number, number] {
  const first = scanner.peek() === '-' ? 0 : lineTarget(scanner).line;
  return [first, scanner.accept('-') ? (optionalLineTarget(scanner)?.line ?? MAX_LINE_NUMBER) : first];
}
