import test from 'ava';
import { foldByRanges } from './fold-ranges.js';
import { changes, loop } from './testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from './testing/rewrites.js';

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

test(
  'a check that the top of the range fails stays',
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
  'a comparison that has failed says nothing of NaN',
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

test('a divisor that is never 0 needs no rescue', changes, 'fold-ranges', loop('let s=s+1/i'), /^rescue/, [1, 0]);
