/** Generated programs are renumbered, and run before and after. */
import test from 'ava';
import { renumberSource } from '../src/driver/renumber.js';
import { Dice } from './testing/dice.js';
import { runSource } from './testing/harness.js';
import { randomGwProgram } from './testing/random-gw-program.js';
import { randomProgram } from './testing/random-program.js';

const PROGRAMS_PER_DIALECT = 5 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1);

const SAVED_FORMS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`${text.replaceAll('\n', '\r\n')}\x1a`),
  (text) => Buffer.from(`\ufeff#!/usr/bin/env -S basjit run --time-limit 10\n${text.replaceAll('\n', '\n\n')}`),
  (text) => Buffer.from(`\ufeff${text.trimEnd()}`, 'utf16le'),
];

/** The generator prints ERL, which is meant to change. Comparisons of it are not. */
function withComparedErl(dice, { source, options }) {
  const anyLine = () => 10 * dice.between(1, source.split('\n').length - 1);
  const comparisons = () => `((ERL>=${anyLine()})+2*(ERL=${anyLine()})+4*(${anyLine()}<ERL))`;
  return { source: source.replaceAll('ERL', comparisons), options };
}

function* programsIn(dialect) {
  for (let seed = 1; ; seed++) {
    const dice = new Dice(seed);
    const program = dialect === 'gwbasic' ? withComparedErl(dice, randomGwProgram(seed)) : randomProgram(seed);
    if (program.options.dialect === dialect) yield { seed, dice, ...program };
  }
}

/** A message of bas shows its whole line, with the numbers in it. */
const withoutLineNumbers = (text) => text.replace(/(?<=(in|line|stop at) )\d+/gi, 'N').replace(/^\d+ [a-z].*/gm, 'N');

for (const dialect of ['multics', 'ecma55', 'beysik', 'bas', 'gwbasic']) {
  test.serial(`a renumbered program in ${dialect} prints the same, and can be given its old bytes again`, (t) => {
    const programs = programsIn(dialect);
    for (let count = 0; count < PROGRAMS_PER_DIALECT; count++) {
      const { seed, dice, source, options } = programs.next().value;
      const renumbered = (contents, numbering) => renumberSource({ file: 'p', contents }, options, numbering);
      const old = dice.pick(SAVED_FORMS)(source);
      const [start, step] = [dice.pick([1, 7, 995]), dice.pick([1, 3, 25])];
      const { contents, diagnostics } = renumbered(old, { start, step });
      t.deepEqual(diagnostics, [], `seed ${seed}`);
      t.notDeepEqual(Buffer.from(contents), old, `seed ${seed}`);
      // The generators count in tens.
      t.deepEqual(Buffer.from(renumbered(contents, { start: 10, step: 10 }).contents), old, `seed ${seed}`);

      const [before, after] = [old, contents].map((each) => {
        const { status, output } = runSource(each, { ...options, optimize: false });
        return { status, output: withoutLineNumbers(output) };
      });
      t.not(before.status, 2, `seed ${seed}`);
      t.deepEqual(after, before, `seed ${seed}`);
    }
  });
}
