import test from 'ava';
import { changes, loop } from '../testing/hot-loops.js';
import { keepsOutcome, rewrites, tidied } from '../testing/rewrites.js';
import { reduceStrength } from './strength-reduction.js';

test('a counter times a stride becomes a stepped address', rewrites, tidied(reduceStrength), {
  before: `
    entry(%n: i32, %row: i32):
      jump head(1)
    head(%i: i32):
      %address: i32 = mul %i, %row
      store %address, %i +1024 in a
      %next: i32 = add %i, 1
      %more: i32 = le %next, %n
      branch %more, head(%next), done
    done:
      return 0`,
  after: `
    entry(%n: i32, %row: i32):
      jump head(1, %row)
    head(%i: i32, %address: i32):
      store %address, %i +1024 in a
      %next: i32 = add %i, 1
      %more: i32 = le %next, %n
      %further: i32 = add %address, %row
      branch %more, head(%next, %further), done
    done:
      return 0`,
  inputs: [
    [5, 24],
    [3, 0],
    [3, 4],
  ],
});

test(
  'a stepped address wraps as the product does, with any step and two latches',
  keepsOutcome,
  tidied(reduceStrength),
  {
    text: `
    entry(%first: i32, %step: i32, %row: i32):
      jump head(%first, 0)
    head(%i: i32, %count: i32):
      %back: i32 = sub 9, %i
      %wide: i64 = convert %back
      %factor: i64 = convert %row
      %product: i64 = mul %factor, %wide
      %element: i32 = convert %product
      %address: i32 = shl %element, 2
      store %address, %count +1024 in a
      %next: i32 = add %i, %step
      %counted: i32 = add %count, 1
      %early: i32 = lt %count, 2
      branch %early, head(%next, %counted), latch
    latch:
      %more: i32 = lt %count, 4
      branch %more, head(%next, %counted), done
    done:
      return 0`,
    inputs: [
      [1, 1, 7],
      [8, -2, 3],
      [1, 2 ** 30 + 1, 5],
      [-(2 ** 31), 1, 2 ** 30 + 3],
    ],
  },
);

test('a column needs no product', changes, reduceStrength, loop('let s=s+c(i,3)'), /^mul i32/, [1, 0]);
test('a row is left alone', changes, reduceStrength, loop('let s=s+c(3,i)'), /^param i32/, [1, 1]);
