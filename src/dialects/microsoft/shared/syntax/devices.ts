/**
 * Parses the statements for the text screen, the keys, the speaker, the machine's memory and the clock, and the other
 * simple commands: RANDOMIZE, ERROR, TRON and TROFF. Each parser starts after its keyword.
 */
import { Event, Switch } from '../../../../../runtime/abi/microsoft/layouts.js';
import { array, expression, fileNumber, numeric, optionalNumbers, textual } from './expressions.js';
import type { Parser, StatementParser, StatementParsers } from './parser.js';
import type { Token } from './token.js';
import { type Command, command, type Expression, type IoAction, type Reference } from './tree.js';

/** The `Event` for each keyword that can follow ON. */
export const EVENTS: Record<string, number> = {
  KEY: Event.key,
  TIMER: Event.timer,
  PLAY: Event.play,
  PEN: Event.absent,
  STRIG: Event.absent,
  COM: Event.absent,
};

/** keyword [number] {, [number]}, with at most `limit` numbers */
const withOptionalNumbers =
  (limit: number): StatementParser =>
  (parser, keyword) =>
    command(keyword.text as Command, ...optionalNumbers(parser, limit));

/** The same form, for a statement that has no effect in basjit. */
const noOp =
  (limit: number): StatementParser =>
  (parser) =>
    command('noOp', ...optionalNumbers(parser, limit));

function twoNumbers(parser: Parser): Expression[] {
  const first = numeric(parser);
  parser.expect(',');
  return [first, numeric(parser)];
}

/** After the first argument of CLS or WIDTH, the original takes anything but a comma for an illegal function call. */
function acceptComma(parser: Parser): boolean {
  if (!parser.isAtEnd && parser.peek() !== ',')
    parser.failWith('illegalCall', 'syntax-error', 'Illegal function call: "," is expected');
  return parser.accept(',');
}

const isAtSwitch = (parser: Parser): boolean => Object.hasOwn(Switch, parser.peek());

/** (KEY(n) | TIMER | PLAY | PEN | STRIG | COM) (ON | OFF | STOP) */
function switchEvent(parser: Parser, keyword: Token, key = parser.constant(0)): IoAction {
  if (!isAtSwitch(parser)) parser.fail('ON, OFF or STOP is expected');
  const [event, position] = [EVENTS[keyword.text], Switch[parser.take().text as keyof typeof Switch]];
  return event === Event.absent
    ? command('noOp', key)
    : command('switchEvent', parser.constant(event), key, parser.constant(position));
}

/** (STRIG | COM) [( number )] (ON | OFF | STOP) */
const switchDevice: StatementParser = (parser, keyword) =>
  switchEvent(parser, keyword, parser.peek() === '(' ? numeric(parser) : undefined);

/** (DATE$ | TIME$) = text */
const setDateOrTime: StatementParser = (parser, keyword) => {
  parser.expect('=');
  return command(keyword.text as Command, textual(parser));
};

/** address = offset | VARPTR( element ) */
function memoryAddress(parser: Parser): { offset?: Expression; array?: Reference } {
  if (parser.peek() !== 'VARPTR' || !['(', '['].includes(parser.peek(3))) return { offset: numeric(parser) };
  parser.take();
  parser.expect('(');
  const element = array(parser);
  parser.expect(')', 'unclosed-parenthesis');
  return { array: element };
}

export const DEVICE_PARSERS: StatementParsers = {
  COLOR: withOptionalNumbers(3),
  SCREEN: withOptionalNumbers(5),
  RANDOMIZE: withOptionalNumbers(1),
  DATE$: setDateOrTime,
  TIME$: setDateOrTime,
  PCOPY: (parser) => command('PCOPY', ...twoNumbers(parser)),
  POKE: (parser) => command('POKE', ...twoNumbers(parser)),
  TIMER: switchEvent,
  PEN: switchEvent,
  STRIG: switchDevice,
  COM: switchDevice,
  TRON: () => command('TRON'),
  TROFF: () => command('TROFF'),
  LCOPY: noOp(1),
  NOISE: noOp(3),
  MOTOR: noOp(1),
  OUT: noOp(2),
  WAIT: noOp(3),
  BEEP: (parser) => (isAtSwitch(parser) ? (parser.take(), command('noOp')) : command('BEEP')),
  PLAY: (parser, keyword) =>
    isAtSwitch(parser) ? switchEvent(parser, keyword) : command('PLAY', ...parser.list(() => textual(parser))),

  /** CLS [area] [,] */
  CLS(parser) {
    const area = optionalNumbers(parser, 1);
    acceptComma(parser);
    return command('CLS', ...area);
  },

  /** LOCATE [row] [, [column] [, [cursor] [, [top] [, [bottom] [,]]]]] */
  LOCATE(parser) {
    const args = optionalNumbers(parser, 5);
    parser.accept(',');
    return command('LOCATE', ...args);
  },

  ERROR(parser) {
    const number = numeric(parser);
    parser.expectEnd();
    return command('ERROR', number);
  },

  /** SOUND (ON | OFF) | SOUND frequency , ticks [, volume [, voice]] */
  SOUND(parser) {
    if (isAtSwitch(parser)) return (parser.take(), command('noOp'));
    return command('SOUND', ...twoNumbers(parser), ...(parser.accept(',') ? optionalNumbers(parser, 2) : []));
  },

  /** KEY (ON | OFF | LIST) | KEY number , text | KEY ( number ) switch */
  KEY(parser, keyword) {
    if (parser.accept('LIST')) return command('KEY LIST');
    if (['ON', 'OFF'].includes(parser.peek())) return command('KEY ON', parser.constant(parser.take().text === 'ON'));
    const key = numeric(parser);
    return parser.accept(',') ? command('KEY', key, textual(parser)) : switchEvent(parser, keyword, key);
  },

  /** WIDTH [LPRINT | # number , | device ,] columns | WIDTH columns , rows [,] */
  WIDTH(parser) {
    if (parser.accept('LPRINT')) return command('WIDTH LPRINT', numeric(parser));
    const isFile = parser.peek() === '#';
    const first = isFile ? fileNumber(parser) : parser.peek() === ',' ? undefined : expression(parser);
    const second = acceptComma(parser) && !parser.isAtEnd ? numeric(parser) : undefined;
    parser.accept(',');
    if (isFile && !second) parser.fail('the width is expected');
    return command(isFile ? 'WIDTH #' : 'WIDTH', first, second);
  },

  /** BLOAD name [, address] */
  BLOAD(parser) {
    const [name, { offset, array }] = [textual(parser), parser.accept(',') ? memoryAddress(parser) : {}];
    return { ...command('BLOAD', name, offset), array };
  },

  /** BSAVE name , address , length */
  BSAVE(parser) {
    const name = textual(parser);
    parser.expect(',');
    const { offset, array } = memoryAddress(parser);
    parser.expect(',');
    return { ...command('BSAVE', name, offset, numeric(parser)), array };
  },
};
