/** The statements for the text screen, the keys, the speaker, the machine's memory, the clock and RND. */
import { Event, Switch } from '../../../../../runtime/abi/microsoft/layouts.js';
import { array, expression, fileNumber, numeric, optionalNumbers, textual } from './expressions.js';
import type { Scanner, StatementParser, StatementParsers } from './parser.js';
import type { Token } from './token.js';
import { type Command, command, type Expression, type IoAction, type Reference } from './tree.js';

export const EVENTS: Record<string, number> = {
  KEY: Event.key,
  TIMER: Event.timer,
  PLAY: Event.play,
  PEN: Event.absent,
  STRIG: Event.absent,
  COM: Event.absent,
};

const taking =
  (limit: number): StatementParser =>
  (scanner, keyword) =>
    command(keyword.text as Command, ...optionalNumbers(scanner, limit));

const ignoring =
  (limit: number): StatementParser =>
  (scanner) =>
    command('idle', ...optionalNumbers(scanner, limit));

function twoNumbers(scanner: Scanner): Expression[] {
  const first = numeric(scanner);
  scanner.expect(',');
  return [first, numeric(scanner)];
}

/** CLS and WIDTH take anything else after their first argument for a bad one. */
function acceptComma(scanner: Scanner): boolean {
  if (!scanner.isAtEnd && scanner.peek() !== ',')
    scanner.failWith('illegalCall', 'syntax-error', 'Illegal function call: "," is expected');
  return scanner.accept(',');
}

const isAtSwitch = (scanner: Scanner): boolean => Object.hasOwn(Switch, scanner.peek());

/** ON | OFF | STOP */
function switchTrap(scanner: Scanner, keyword: Token, key = scanner.constant(0)): IoAction {
  if (!isAtSwitch(scanner)) scanner.fail('ON, OFF or STOP is expected');
  const [event, position] = [EVENTS[keyword.text], Switch[scanner.take().text as keyof typeof Switch]];
  return event === Event.absent
    ? command('idle', key)
    : command('switch', scanner.constant(event), key, scanner.constant(position));
}

const switchDevice: StatementParser = (scanner, keyword) =>
  switchTrap(scanner, keyword, scanner.peek() === '(' ? numeric(scanner) : undefined);

const setClock: StatementParser = (scanner, keyword) => {
  scanner.expect('=');
  return command(keyword.text as Command, textual(scanner));
};

/** offset | VARPTR( element ) */
function memoryPlace(scanner: Scanner): { offset?: Expression; array?: Reference } {
  if (scanner.peek() !== 'VARPTR' || !['(', '['].includes(scanner.peek(3))) return { offset: numeric(scanner) };
  scanner.take();
  scanner.expect('(');
  const element = array(scanner);
  scanner.expect(')', 'unclosed-parenthesis');
  return { array: element };
}

export const SURROUNDINGS: StatementParsers = {
  COLOR: taking(3),
  SCREEN: taking(5),
  RANDOMIZE: taking(1),
  DATE$: setClock,
  TIME$: setClock,
  PCOPY: (scanner) => command('PCOPY', ...twoNumbers(scanner)),
  POKE: (scanner) => command('POKE', ...twoNumbers(scanner)),
  TIMER: switchTrap,
  PEN: switchTrap,
  STRIG: switchDevice,
  COM: switchDevice,
  TRON: () => command('TRON'),
  TROFF: () => command('TROFF'),
  LCOPY: ignoring(1),
  NOISE: ignoring(3),
  MOTOR: ignoring(1),
  OUT: ignoring(2),
  WAIT: ignoring(3),
  BEEP: (scanner) => (isAtSwitch(scanner) ? (scanner.take(), command('idle')) : command('BEEP')),
  PLAY: (scanner, keyword) =>
    isAtSwitch(scanner) ? switchTrap(scanner, keyword) : command('PLAY', ...scanner.list(() => textual(scanner))),

  /** CLS [area] [,] */
  CLS(scanner) {
    const area = optionalNumbers(scanner, 1);
    acceptComma(scanner);
    return command('CLS', ...area);
  },

  /** LOCATE [row] [, [column] [, [cursor] [, [top] [, [bottom] [,]]]]] */
  LOCATE(scanner) {
    const args = optionalNumbers(scanner, 5);
    scanner.accept(',');
    return command('LOCATE', ...args);
  },

  ERROR(scanner) {
    const number = numeric(scanner);
    scanner.expectEnd();
    return command('ERROR', number);
  },

  /** SOUND (ON | OFF) | SOUND frequency , ticks [, volume [, voice]] */
  SOUND(scanner) {
    if (isAtSwitch(scanner)) return (scanner.take(), command('idle'));
    return command('SOUND', ...twoNumbers(scanner), ...(scanner.accept(',') ? optionalNumbers(scanner, 2) : []));
  },

  /** KEY (ON | OFF | LIST) | KEY number , text | KEY ( number ) switch */
  KEY(scanner, keyword) {
    if (scanner.accept('LIST')) return command('KEY LIST');
    if (['ON', 'OFF'].includes(scanner.peek()))
      return command('KEY ON', scanner.constant(scanner.take().text === 'ON'));
    const key = numeric(scanner);
    return scanner.accept(',') ? command('KEY', key, textual(scanner)) : switchTrap(scanner, keyword, key);
  },

  /** WIDTH [LPRINT | # number , | device ,] columns | WIDTH columns , rows [,] */
  WIDTH(scanner) {
    if (scanner.accept('LPRINT')) return command('WIDTH LPRINT', numeric(scanner));
    const isFile = scanner.peek() === '#';
    const first = isFile ? fileNumber(scanner) : scanner.peek() === ',' ? undefined : expression(scanner);
    const second = acceptComma(scanner) && !scanner.isAtEnd ? numeric(scanner) : undefined;
    scanner.accept(',');
    if (isFile && !second) scanner.fail('the width is expected');
    return command(isFile ? 'WIDTH #' : 'WIDTH', first, second);
  },

  /** BLOAD name [, place] */
  BLOAD(scanner) {
    const [name, { offset, array }] = [textual(scanner), scanner.accept(',') ? memoryPlace(scanner) : {}];
    return { ...command('BLOAD', name, offset), array };
  },

  /** BSAVE name , place , length */
  BSAVE(scanner) {
    const name = textual(scanner);
    scanner.expect(',');
    const { offset, array } = memoryPlace(scanner);
    scanner.expect(',');
    return { ...command('BSAVE', name, offset, numeric(scanner)), array };
  },
};
