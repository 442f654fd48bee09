/** The statements for the screen, the speaker, the clock and RND. */
import type { Parsers } from './control.js';
import { expression, fileNumber, numeric, textual } from './expressions.js';
import type { Scanner } from './scanner.js';
import { command } from './transput.js';
import { type Command, constantOf, type Expression } from './tree.js';

/** Up to `limit` numbers, of which any may be left out. */
function numbers(scanner: Scanner, limit: number): (Expression | undefined)[] {
  const args: (Expression | undefined)[] = [];
  do args.push(scanner.isAtEnd || scanner.peek() === ',' ? undefined : numeric(scanner));
  while (args.length < limit && scanner.accept(','));
  return args;
}

const taking =
  (limit: number): Parsers[string] =>
  (scanner, keyword) =>
    command(keyword.text as Command, ...numbers(scanner, limit));

const acceptSwitch = (scanner: Scanner): boolean => scanner.accept('ON') || scanner.accept('OFF');

const setClock: Parsers[string] = (scanner, keyword) => {
  scanner.expect('=');
  return command(keyword.text as Command, textual(scanner));
};

export const SURROUNDINGS: Parsers = {
  CLS: taking(1),
  COLOR: taking(3),
  LOCATE: taking(5),
  RANDOMIZE: taking(1),
  DATE$: setClock,
  TIME$: setClock,
  ERROR: (scanner) => command('ERROR', numeric(scanner)),
  TROFF: () => command('idle'),
  LCOPY: (scanner) => command('idle', ...numbers(scanner, 1)),
  NOISE: (scanner) => command('idle', ...numbers(scanner, 3)),
  MOTOR: (scanner) => command('idle', ...numbers(scanner, 1)),
  SOUND: (scanner) => command('idle', ...(acceptSwitch(scanner) ? [] : numbers(scanner, 4))),

  BEEP(scanner) {
    acceptSwitch(scanner);
    return command('idle');
  },

  PLAY(scanner, keyword) {
    if (['ON', 'OFF', 'STOP'].includes(scanner.peek())) scanner.lack('ON PLAY', keyword);
    return command('idle', ...scanner.list(() => textual(scanner)));
  },

  /** KEY (ON | OFF | LIST) | KEY number, text */
  KEY(scanner, keyword) {
    if (acceptSwitch(scanner) || scanner.accept('LIST')) return command('idle');
    const key = numeric(scanner);
    if (['ON', 'OFF', 'STOP'].includes(scanner.peek())) scanner.lack('ON KEY', keyword);
    scanner.expect(',');
    return command('idle', key, textual(scanner));
  },

  SCREEN(scanner, keyword) {
    const args = numbers(scanner, 5);
    return constantOf(args[0]) ? scanner.lack('SCREEN with graphics', keyword) : command('SCREEN', ...args);
  },

  /** WIDTH [LPRINT | # number , | device ,] columns | WIDTH columns , rows */
  WIDTH(scanner) {
    if (scanner.accept('LPRINT')) return command('WIDTH LPRINT', numeric(scanner));
    const isFile = scanner.peek() === '#';
    const first = isFile ? fileNumber(scanner) : scanner.peek() === ',' ? undefined : expression(scanner);
    const second = scanner.accept(',') && !scanner.isAtEnd ? numeric(scanner) : undefined;
    if (isFile && !second) scanner.fail('the width is expected');
    return command(isFile ? 'WIDTH #' : 'WIDTH', first, second);
  },
};
