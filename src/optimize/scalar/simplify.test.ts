import test from 'ava';
import { changes, loop } from '../testing/hot-loops.js';
import { leavesAlone, onEach, rewrites } from '../testing/rewrites.js';
import { simplify } from './simplify.js';

test('constants are folded, equal computations are shared, and dead code is deleted', rewrites, onEach(simplify), {
  before: `
    entry(%x: f64):
      %six: f64 = mul 2, 3
      %a: f64 = mul %x, %six
      %b: f64 = mul 6, %x
      %unused: f64 = sqrt %x
      %sum: f64 = add %a, %b
      return %sum`,
  after: `
    entry(%x: f64):
      %a: f64 = mul %x, 6
      %sum: f64 = add %a, %a
      return %sum`,
  inputs: [[0.1], [1e308], [NaN]],
});

test('a branch on a constant is folded, and a repeated check is deleted', rewrites, onEach(simplify), {
  before: `
    entry(%ok: i32):
      check badValue %ok
      %less: i32 = lt 1, 2
      branch %less, yes, no
    no:
      return 0
    yes:
      check subscript %ok
      return 1`,
  after: `
    entry(%ok: i32):
      check badValue %ok
      return 1`,
  inputs: [[0], [1]],
});

test('a store is forwarded to a load, unless its array may have been written since', rewrites, onEach(simplify), {
  before: `
    entry(%p: i32, %q: i32, %x: f64):
      store %p, %x +1024 in a
      store %q, 5 +2048 in b
      %known: f64 = load %p +1024 in a
      store %q, 7 +1024 in a
      %unknown: f64 = load %p +1024 in a
      %sum: f64 = add %known, %unknown
      return %sum`,
  after: `
    entry(%p: i32, %q: i32, %x: f64):
      store %p, %x +1024 in a
      store %q, 5 +2048 in b
      store %q, 7 +1024 in a
      %unknown: f64 = load %p +1024 in a
      %sum: f64 = add %x, %unknown
      return %sum`,
  inputs: [
    [8, 8, 1],
    [8, 16, 1],
  ],
});

test(
  'sums of doubles are not reassociated',
  leavesAlone,
  onEach(simplify),
  `
    entry(%x: f64):
      %a: f64 = add %x, 1
      %b: f64 = add %a, 2
      return %b`,
);

test('equal products are computed once', changes, simplify, loop('let s=s+m*i+m*i'), /^mul/, [2, 1]);
