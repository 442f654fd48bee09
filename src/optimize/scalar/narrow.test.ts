import test from 'ava';
import { instructionsOf } from '../../ir/graph.js';
import { changes, loop } from '../testing/hot-loops.js';
import { keepsOutcome, leavesAlone, rewrites, tidied } from '../testing/rewrites.js';
import { narrowToIntegers } from './narrow.js';

test('a counter and its subscript become integers', rewrites, tidied(narrowToIntegers), {
  before: `
    entry:
      jump head(1)
    head(%i: f64):
      %at: i32 = index subscript %i, 11, %i
      %address: i32 = shl %at, 3
      store %address, 5 +1024 in a
      %next: f64 = add %i, 1
      %more: i32 = le %next, 10
      branch %more, head(%next), done
    done:
      return %next`,
  after: `
    entry:
      jump head(1)
    head(%i: i32):
      %address: i32 = shl %i, 3
      store %address, 5 +1024 in a
      %next: i32 = add %i, 1
      %real: f64 = convert %next
      %more: i32 = le %next, 10
      branch %more, head(%next), done
    done:
      return %real`,
  inputs: [[]],
});

test('a product that may pass 2^31 is computed in an i64', rewrites, tidied(narrowToIntegers), {
  before: `
    entry(%k: i32):
      %x: f64 = convert %k
      %product: f64 = mul %x, 4194303
      return %product`,
  after: `
    entry(%k: i32):
      %wide: i64 = convert %k
      %product: i64 = mul %wide, 4194303
      %real: f64 = convert %product
      return %real`,
  inputs: [[2 ** 31 - 1], [-(2 ** 31)]],
});

test(
  'a product that may pass 2^53 is still rounded as a double',
  leavesAlone,
  tidied(narrowToIntegers),
  `
    entry(%k: i32):
      %x: f64 = convert %k
      %product: f64 = mul %x, 4194305
      return %product`,
);

test('a counter becomes an i32', changes, 'narrow', loop('let a(i)=1'), /^param i32/, [0, 1]);
test(
  'a counter with a fractional step stays a float',
  changes,
  'narrow',
  ['for x=0 to 9 step .1', 'let a(x)=1', 'next x'],
  /^param f64/,
  [1, 1],
);
test(
  'a congruential generator within 2^53 runs on i64',
  changes,
  'narrow',
  loop('let s=mod(69069*s+1,4294967296)'),
  /^floor/,
  [1, 0],
);
test(
  'a congruential generator beyond 2^53 stays in doubles',
  changes,
  'narrow',
  loop('let s=mod(1103515245*s+1,4294967296)'),
  /^floor/,
  [1, 1],
);

const remainder = ({ dividend = '%size', added = '0' } = {}) => `
  entry(%k: i32, %m: i32):
    %size: i32 = and %k, 2147483647
    %part: i32 = and %m, 1073741823
    %count: i32 = add %part, 1
    %factor: f64 = convert ${dividend}
    %x: f64 = mul %factor, 4194303
    %y: f64 = convert %count
    %fraction: f64 = div %x, %y
    %quotient: f64 = floor %fraction
    %multiple: f64 = mul %quotient, %y
    %left: f64 = sub %x, %multiple
    %sum: f64 = add %left, ${added}
    return %sum`;
const DIVISIONS = [0, 1, -1, 4194303, 2 ** 31 - 1, -(2 ** 31)].flatMap((k) => [0, 1, 4194302, -1].map((m) => [k, m]));

for (const [title, options, expected] of [
  ['a remainder is one operation', {}, ['modulo']],
  ['a remainder whose quotient is wanted too shares its division', { added: '%quotient' }, ['div']],
  ['a remainder of what may be negative still rounds down', { dividend: '%k' }, ['div']],
]) {
  test(title, (t) => {
    const pass = (program) => {
      tidied(narrowToIntegers)(program);
      const divisions = instructionsOf(program.functions[0]).filter(({ op }) => op === 'div' || op === 'modulo');
      t.deepEqual(
        divisions.map(({ op, type }) => `${op} ${type}`),
        expected.map((op) => `${op} i64`),
      );
    };
    keepsOutcome.exec(t, pass, { text: remainder(options), inputs: DIVISIONS });
  });
}

for (const [title, operand] of [
  ['cannot be negative', '%size'],
  ['may be negative', '%k'],
]) {
  test(`a range test of a product that ${title} keeps its meaning`, keepsOutcome, tidied(narrowToIntegers), {
    text: `
      entry(%k: i32):
        %size: i32 = and %k, 2147483647
        %x: f64 = convert ${operand}
        %product: f64 = mul %x, 8388608
        %fits: i32 = fits %product whole -9007199254740991..9007199254740991
        %real: f64 = convert %fits
        return %real`,
    inputs: [0, 1, 2 ** 30 - 1, 2 ** 30, 2 ** 31 - 1].flatMap((k) => [[k], [-k]]),
  });
}
