/** A program means in a session what it means alone, however often it is stopped. */
import test from 'ava';
import { converse } from '../src/live/testing/converse.js';
import { allCases } from './testing/cases.js';
import { Dice } from './testing/dice.js';
import { runSource } from './testing/harness.js';
import { randomGwProgram } from './testing/random-gw-program.js';
import { randomProgram } from './testing/random-program.js';

const SCALE = Number(process.env.BASJIT_FUZZ_SCALE ?? 1);
const DIALECTS = ['gwbasic', 'multics', 'ecma55'];

/** The prompt ends an unfinished line, so blanks and line ends do not count. */
const wordsOf = (text) => text.split(/\s+/).filter(Boolean).join(' ');
const linesOf = (text = '') =>
  text
    .replace(/\n$/, '')
    .split(/\r?\n/)
    .slice(0, text ? undefined : 0);

function inSession(source, options, lines) {
  const file = options.file ?? 'test';
  const files = { ...options.files, [file]: source };
  return converse(options.dialect, lines, { ...options, file, files, replies: linesOf(options.input), quiet: true });
}

/** A session ignores the time limit that a `time` statement sets. */
const hasTimeLimit = (source) => /^\d+ time /im.test(source);

for (const dialect of DIALECTS) {
  test(`the cases of ${dialect} print in a session what they print alone`, (t) => {
    const cases = allCases().filter(
      ({ name, expected }) => name.startsWith(dialect) && expected.status !== 2 && !hasTimeLimit(expected.source),
    );
    for (const { name, expected, options } of cases.filter((_, index) => index % 10 < SCALE)) {
      const alone = runSource(expected.source, options);
      const { stdout, files } = inSession(expected.source, options, ['RUN']);
      t.is(wordsOf(stdout), wordsOf(alone.stdout), name);
      for (const file of Object.keys(expected.leaves)) t.deepEqual(files.get(file), alone.files.get(file), name);
    }
  });
}

const MAX_BREAKS = 6;

for (const [kind, generate, aside, count] of [
  ['GW-BASIC', randomGwProgram, 'FOR Z8=1 TO 2: Z9(Z8)=Z8: NEXT', 6],
  ['Dartmouth', randomProgram, 'LET Z9=Z9+1', 10],
]) {
  test(`Ctrl-C, a direct line and CONT change nothing in random ${kind} programs`, (t) => {
    let breaks = 0;
    for (let seed = 1; seed <= count * SCALE; seed++) {
      const { source, options } = generate(seed);
      if (!DIALECTS.includes(options.dialect)) continue;
      const dice = new Dice(seed);
      let [left, wasInterrupted] = [MAX_BREAKS, false];
      const takeInterrupt = ({ control }) => {
        control.interruptCountdown = dice.between(0, 12);
        const isNow = left > 0 && dice.chance(0.3);
        if (isNow) [left, wasInterrupted] = [left - 1, true];
        return isNow;
      };
      const lines = function* () {
        yield 'RUN';
        for (; wasInterrupted; breaks++) {
          const waiting = left;
          [left, wasInterrupted] = [0, false];
          yield aside;

          left = waiting;
          yield 'CONT';
        }
      };
      const alone = runSource(source, options);
      const { stdout, stderr } = inSession(source, { ...options, takeInterrupt }, lines);
      t.is(wordsOf(stdout), wordsOf(alone.stdout), `seed ${seed}`);
      t.notRegex(stderr, /internal|continue/, `seed ${seed}`);
    }
    t.true(breaks > count * SCALE, `only ${breaks} breaks`);
  });
}

const COMMANDS = [
  'RUN',
  'RUN',
  'CONT',
  'CONT',
  'CONT',
  'RETURN',
  'RENUM',
  'RENUM 5,20,3',
  'TRON',
  'TROFF',
  'DELETE 20-30',
];

for (const dialect of DIALECTS) {
  test(`no jumble of lines, statements and commands breaks a session of ${dialect}`, (t) => {
    const cases = allCases().filter(({ name }) => name.startsWith(dialect));
    for (let seed = 1; seed <= 4 * SCALE; seed++) {
      const dice = new Dice(seed);
      const [own, other] = [0, 1].map(() => dice.pick(cases));
      const line = () => dice.pick(dice.pick([own, own, other]).expected.source.trim().split('\n'));
      const typed = Array.from({ length: 14 }, () =>
        dice.weighted([
          [4, () => dice.pick(COMMANDS)],
          [4, () => line().replace(/^\s*\d+/, '')],
          [1, line],
          [1, () => `GOTO ${parseInt(line())}`],
        ]),
      );
      const options = { ...own.options, takeInterrupt: () => dice.chance(0.2), memoryLimit: 2 ** 27 };
      const { stderr } = inSession(own.expected.source, options, ['RUN', ...typed]);
      t.notRegex(stderr, /internal error/, `seed ${seed}`);
    }
  });
}
