import test from 'ava';
import { Dice } from '../../../../../conformance/testing/dice.js';
import { buildSource, runSource } from '../../../../../conformance/testing/harness.js';

const SUBPROGRAMS = ['p', 'q', 'r'];

/** Subprograms that call one another with every kind of aliasing, and sometimes fail. `d` limits the depth. */
function randomCalls(dice) {
  const lvalue = () => dice.pick(['x', 'y', 't', 'u', 'a(1)', 'a(2)', 'b(1)', 'b(d)']);
  const value = () => dice.pick([lvalue, lvalue, () => `${lvalue()}+${dice.between(1, 9)}`, () => `(${lvalue()})`])();
  const call = () => {
    const name = dice.chance(0.8) ? `"${dice.pick(SUBPROGRAMS)}"` : `""&"${dice.pick(SUBPROGRAMS)}"`;
    return `call ${name}: d-1,${value()},${dice.chance(0.03) ? '"text"' : value()},${dice.pick('ab')}(),${dice.pick('ab')}()`;
  };
  const statement = () =>
    dice.weighted([
      [5, () => `let ${lvalue()}=${value()}-${value()}`],
      [3, call],
      [2, () => `print ${lvalue()};${lvalue()}`],
      [0.3, () => `let t=a(${lvalue()})`],
      [0.3, () => 'let u=int(9*rnd)/x'],
      [0.3, () => 'let s$=s$&"!"'],
    ]);
  const statements = (count) => Array.from({ length: count }, statement);
  const lines = ['rem', 'dim a(5),b(5)', 'let d=4', call(), ...statements(6), 'print x;y;t;u;a(1);a(2);b(1)', 'end'];
  for (const name of SUBPROGRAMS)
    lines.push(`sub "${name}": d,x,y,a(),b()`, `if d<1 then ${lines.length + 8}`, ...statements(5), 'subend');
  return lines.map((line, at) => `${at + 1} ${line}\n`).join('');
}

/** A time limit rules out fast calls. */
const withGeneralCalls = (source) => source.replace('1 rem', '1 time 1000');

test('fast calls do what calls in the general convention do', (t) => {
  for (let seed = 1; seed <= 30 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1); seed++) {
    const source = randomCalls(new Dice(seed));
    const [fast, general] = [source, withGeneralCalls(source)].map((text) => runSource(text));
    t.not(general.status, 2);
    t.like(fast, { status: general.status, output: general.output }, `seed ${seed}`);
  }
});

test('a numeric subprogram gets a fast call, except under a time limit', (t) => {
  const source = '1 rem\n2 call "s": x\n3 end\n4 sub "s": y\n5 let y=1\n6 subend\n';
  const hasFastCall = (text) => buildSource(text).program.functions.some(({ isCaught }) => isCaught);
  t.deepEqual([source, withGeneralCalls(source)].map(hasFastCall), [true, false]);
});
