import test from 'ava';
import { Dice } from '../../../../../conformance/testing/dice.js';
import { runSource } from '../../../../../conformance/testing/harness.js';
import { converse } from '../../../../live/testing/converse.js';

const NAMES = ['I', 'J', 'K'];
const FUEL = 60;
const PROGRAMS = 60;

/** Loops, jumps and subroutines in no order. Each statement comes after three lines that burn fuel and print. */
function tangle(dice) {
  const count = dice.between(4, 12);
  const begun = [];
  const loop = (name = dice.pick(NAMES)) => {
    begun.push(name);
    return { kind: 'for', name, last: dice.pick([0, 1, 2, 2, 2, 3]), step: dice.pick([1, 1, 2]) };
  };
  return Array.from({ length: count }, () =>
    dice.weighted([
      [5, loop],
      [begun.length && 6, () => ({ kind: 'next', name: dice.chance(0.6) ? begun.at(-1) : dice.pick(begun) })],
      [3, () => ({ kind: 'if', name: dice.pick(NAMES), target: dice.between(0, count - 1) })],
      [2, () => ({ kind: 'gosub', target: dice.between(0, count - 1) })],
      [1, () => ({ kind: 'return' })],
      [1, () => ({ kind: 'stop' })],
    ]),
  );
}

function listing(statements) {
  const lineOf = (index) => 10 * index + 10;
  const text = ({ kind, name, last, step, target }) =>
    ({
      for: `FOR ${name}=1 TO ${last} STEP ${step}`,
      next: `NEXT ${name}`,
      if: `IF ${name}=1 THEN ${lineOf(target)}`,
      gosub: `GOSUB ${lineOf(target)}`,
    })[kind] ?? kind;
  const lines = statements.flatMap((statement, index) =>
    ['F=F+1', `IF F>${FUEL} THEN 999`, `PRINT ${index};I;J;K`, text(statement)].map(
      (line, at) => `${lineOf(index) + at} ${line}`,
    ),
  );
  return ['1 F=I=J=K=0', ...lines, '999 REM'];
}

/** A model of the manual's rules, with an explicit stack of open loops. */
function interpret(statements, stops) {
  const [values, loops, calls, output] = [{ I: 0, J: 0, K: 0 }, [], [], []];
  for (let [at, fuel] = [0, FUEL]; at < statements.length && fuel > 0; fuel--) {
    const { kind, name, last, step, target } = statements[at];
    const line = 10 * at + 13;
    output.push(` ${at}  ${values.I}  ${values.J}  ${values.K}`);
    at++;
    const depth = loops.findIndex((open) => open.name === name);
    if (kind === 'for') {
      if (depth >= 0) loops.length = depth;
      values[name] = 1;
      if (last >= 1) loops.push({ name, last, step, body: at });
      else at = 1 + statements.findIndex((each, index) => index >= at && each.kind === 'next' && each.name === name);
      if (at === 0) return [...output, `BAS 0010 ERROR IN LINE ${line}`];
    } else if (kind === 'next') {
      if (depth < 0) return [...output, `BAS 0010 ERROR IN LINE ${line}`];
      const [open] = loops.splice(depth);
      values[name] += open.step;
      if (values[name] <= open.last) at = loops[loops.push(open) - 1].body;
    } else if (kind === 'return') {
      if (calls.length === 0) return [...output, `BAS 0124 ERROR IN LINE ${line}`];
      at = calls.pop();
    } else if (kind === 'stop') {
      output.push(`STOP AT ${line}`);
      if (stops) break;
    } else if (kind === 'gosub' || values[name] === 1) {
      if (kind === 'gosub') calls.push(at);
      at = target;
    }
  }
  return output;
}

const linesOf = (output) => output.replace(/:.*/g, '').trimEnd().split('\n');

test('FOR and NEXT pair up as a stack of open loops would, also across STOP and CONTINUE', (t) => {
  for (let seed = 1; seed <= PROGRAMS; seed++) {
    const statements = tangle(new Dice(seed));
    const lines = listing(statements);
    const source = lines.join('\n');
    t.deepEqual(linesOf(runSource(source, { dialect: 'beysik' }).output), interpret(statements, true), source);
    const expected = interpret(statements, false);
    const continues = expected.filter((line) => line.startsWith('STOP')).map(() => 'CONTINUE');
    t.deepEqual(linesOf(converse('beysik', [...lines, 'RUN', ...continues]).output), expected, source);
  }
});
