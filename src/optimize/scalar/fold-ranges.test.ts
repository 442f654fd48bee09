import test from 'ava';
import { runSource } from '../../../conformance/testing/harness.js';
import { changes, loop } from '../testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from '../testing/rewrites.js';
import { foldByRanges } from './fold-ranges.js';

test('an integer needs no rounding, and a range decides a check', rewrites, tidied(foldByRanges), {
  before: `
    entry(%k: i32):
      %low: i32 = and %k, 7
      %x: f64 = convert %low
      %sum: f64 = add %x, 1
      %whole: f64 = floor %sum
      %small: i32 = le %whole, 8
      check badValue %small
      return %whole`,
  after: `
    entry(%k: i32):
      %low: i32 = and %k, 7
      %x: f64 = convert %low
      %sum: f64 = add %x, 1
      return %sum`,
  inputs: [[0], [7], [-1]],
});

const dividing = (first, quotient, remainder) => `
    entry(%k: i32):
      %x: i32 = ${first}
      %q: i32 = ${quotient}
      %r: i32 = ${remainder}
      %both: i32 = xor %q, %r
      %real: f64 = convert %both
      return %real`;

test('division of a non-negative by a power of two is a shift or a mask', rewrites, tidied(foldByRanges), {
  before: dividing('and %k, 2147483647', 'quotient %x, 8', 'remainder %x, 64'),
  after: dividing('and %k, 2147483647', 'shr %x, 3', 'and %x, 63'),
  inputs: [[0], [7], [8], [63], [64], [-1]],
});

test(
  'a dividend that may be negative is still divided',
  leavesAlone,
  tidied(foldByRanges),
  dividing('shr %k, 20', 'quotient %x, 8', 'remainder %x, 64'),
);

test(
  'a division by what is no power of two stays',
  leavesAlone,
  tidied(foldByRanges),
  dividing('and %k, 2147483647', 'quotient %x, 6', 'remainder %x, 63'),
);

test(
  'a check stays if the top of the range would fail it',
  leavesAlone,
  tidied(foldByRanges),
  `
    entry(%k: i32):
      %low: i32 = and %k, 7
      %small: i32 = lt %low, 7
      check badValue %small
      return 0`,
);

test(
  'a comparison that came out false does not rule out NaN',
  leavesAlone,
  tidied(foldByRanges),
  `
    entry(%x: f64):
      %negative: i32 = lt %x, 0
      branch %negative, done, other
    other:
      %ok: i32 = le 0, %x
      check badValue %ok
      jump done
    done:
      return %x`,
);

test('a divisor that is never 0 needs no slow path', changes, 'fold-ranges', loop('let s=s+1/i'), /^slowPath/, [1, 0]);

const comparing = (fill) => ['for i=1 to n', `let a(i)=${fill}`, 'next i', ...loop('if a(i)+1<5 then 7', 'let s=s+1')];
test(
  'elements that cannot overflow are compared with no test for overflow',
  changes,
  'fold-ranges',
  comparing('a(i-1)+rnd'),
  /^nonFinite/,
  [1, 0],
);
test('elements that can overflow keep the test', changes, 'fold-ranges', comparing('a(i-1)*2+1'), /^nonFinite/, [1, 1]);

test('an element of an integer array that is compared with a fraction keeps a whole range', (t) => {
  const source = `10 DIM A%(1000): INPUT N
20 FOR I=1 TO N: A%(I)=I MOD 4: NEXT
30 FOR I=1 TO N: IF A%(I)>3.5 THEN 60
40 IF A%(I)<0 THEN 60
50 K=A%(I) AND 7: IF K<>3.5 THEN IF K=3 THEN S=S+1
60 NEXT: PRINT S
`;
  t.is(runSource(source, { dialect: 'gwbasic', input: '100' }).stdout, '?  25 \n');
});
