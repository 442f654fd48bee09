/** Parses the statements of control flow. Each parser starts after its keyword. */
import { EVENTS } from '../../shared/syntax/devices.js';
import { numeric, scalar, textual } from '../../shared/syntax/expressions.js';
import type { Parser, StatementParsers } from '../../shared/syntax/parser.js';
import { MAX_LINE_NUMBER } from './tokenized.js';
import type { Action, LineTarget } from './tree.js';

function lineTarget(parser: Parser): LineTarget {
  const { value: line = -1, at, end } = parser.token;
  if (!Number.isInteger(line) || line < 0 || line > MAX_LINE_NUMBER)
    parser.fail('a line number is expected', 'needs-line-number');
  parser.take();
  return { line, at, end };
}

export const optionalLineTarget = (parser: Parser): LineTarget | undefined =>
  parser.isAtEnd ? undefined : lineTarget(parser);

/** The original jumps as soon as it has the number, so what follows is never read. */
function ignoringRest<T>(parser: Parser, parsed: T): T {
  parser.skipStatement();
  return parsed;
}

/** GOTO line */
export const goto = (parser: Parser): Action => ignoringRest(parser, { kind: 'goto', target: lineTarget(parser) });

/** NEXT [name]. The line's parser makes a statement of each further name. */
export const next = (parser: Parser): Action => ({
  kind: 'next',
  variable: parser.isAtEnd ? undefined : scalar(parser),
});

export const CONTROL_PARSERS: StatementParsers<Action> = {
  GOTO: goto,
  GOSUB: (parser) => ignoringRest(parser, { kind: 'gosub', target: lineTarget(parser) }),
  RETURN: (parser) => ignoringRest(parser, { kind: 'return', target: optionalLineTarget(parser) }),
  NEXT: next,
  WHILE: (parser) => ({ kind: 'while', condition: numeric(parser) }),
  WEND: (parser) => (parser.expectEnd(), { kind: 'wend' }),
  END: () => ({ kind: 'end' }),
  SYSTEM: () => ({ kind: 'end' }),
  NEW: () => ({ kind: 'end' }),
  STOP: () => ({ kind: 'stop' }),

  /** IF condition [,] (THEN | GOTO). Before anything but a number, GOTO is only another word for THEN. */
  IF(parser) {
    const condition = numeric(parser);
    parser.accept(',');
    if (parser.peek() !== 'GOTO') parser.expect('THEN');
    else if (parser.peek(1)) parser.take();
    return { kind: 'if', condition, otherwise: 0 };
  },

  /** FOR name = start TO limit [STEP step] */
  FOR(parser) {
    const variable = parser.constrain(scalar(parser), 'number');
    parser.expect('=');
    const start = numeric(parser);
    parser.expect('TO');
    const limit = numeric(parser);
    return { kind: 'for', variable, start, limit, step: parser.accept('STEP') ? numeric(parser) : undefined };
  },

  /** ON ERROR GOTO line | ON event [( number )] GOSUB line | ON value (GOTO | GOSUB) lines */
  ON(parser) {
    if (Object.hasOwn(EVENTS, parser.peek())) {
      const { text } = parser.take();
      const [event, argument] = [EVENTS[text], text === 'PEN' ? undefined : numeric(parser)];
      parser.expect('GOSUB');
      return { kind: 'onEvent', event, argument, target: lineTarget(parser) };
    }
    if (parser.accept('ERROR')) {
      parser.expect('GOTO');
      return { kind: 'onError', target: lineTarget(parser) };
    }
    const value = numeric(parser);
    const isCall = parser.accept('GOSUB');
    const targets: (LineTarget | undefined)[] = [];
    const deferredError = parser.errorInRest(() => {
      if (!isCall) parser.expect('GOTO');
      parser.list(() => targets.push(parser.isAtEnd || parser.peek() === ',' ? undefined : lineTarget(parser)));
    });
    return { kind: 'on', value, targets, isCall, deferredError };
  },

  /** RESUME [0 | NEXT | line] */
  RESUME(parser) {
    const skips = parser.accept('NEXT');
    const target = skips ? undefined : optionalLineTarget(parser);
    return { kind: 'resume', skips, target: target?.line ? target : undefined };
  },

  /** RUN [line] | RUN file [,R] */
  RUN: (parser) =>
    parser.isAtEnd || parser.token.kind === 'number'
      ? ignoringRest(parser, { kind: 'run', target: optionalLineTarget(parser) })
      : runOrLoadFile(parser),

  /** LOAD file ,R. Without the `,R` it would leave the user in direct mode, so only a session can carry that out. */
  LOAD(parser, keyword) {
    const action = runOrLoadFile(parser);
    return action.keeps === 'files' ? action : parser.lack('LOAD without ,R', keyword);
  },

  /** CHAIN [MERGE] file [, [line] [, ALL] [, DELETE first-last]] */
  CHAIN(parser) {
    const merges = parser.accept('MERGE');
    const file = textual(parser);
    const hasLine = parser.accept(',') && ![',', 'ALL', 'DELETE'].includes(parser.peek()) && !parser.isAtEnd;
    const start = hasLine ? numeric(parser) : undefined;
    const acceptOption = (word: string): boolean => {
      while (parser.accept(','));
      return parser.accept(word);
    };
    const keeps = acceptOption('ALL') ? 'all' : 'common';
    return {
      kind: 'chain',
      file,
      start,
      keeps,
      merges,
      deletes: acceptOption('DELETE') ? lineRange(parser) : undefined,
    };
  },
};

/** (RUN | LOAD) file [,R] */
function runOrLoadFile(parser: Parser): Action & { kind: 'chain' } {
  const file = textual(parser);
  const keepsFiles = parser.accept(',');
  if (keepsFiles) parser.expect('R');
  return { kind: 'chain', file, keeps: keepsFiles ? 'files' : 'nothing', merges: false };
}

/** [first] [- [last]] */
function lineRange(parser: Parser): [number, number] {
  const first = parser.peek() === '-' ? 0 : lineTarget(parser).line;
  return [first, parser.accept('-') ? (optionalLineTarget(parser)?.line ?? MAX_LINE_NUMBER) : first];
}
