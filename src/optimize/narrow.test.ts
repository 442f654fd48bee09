import test from 'ava';
import { narrowToIntegers } from './narrow.js';
import { changes, loop } from './testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from './testing/rewrites.js';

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

test('a product that may pass 2^31 is made on 64 bits', rewrites, tidied(narrowToIntegers), {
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
  'a real counter stays real',
  changes,
  'narrow',
  ['for x=0 to 9 step .1', 'let a(x)=1', 'next x'],
  /^param f64/,
  [1, 1],
);
test(
  'a generator within 2^53 runs on i64',
  changes,
  'narrow',
  loop('let s=mod(69069*s+1,4294967296)'),
  /^floor/,
  [1, 0],
);
test(
  'a generator beyond 2^53 stays in doubles',
  changes,
  'narrow',
  loop('let s=mod(1103515245*s+1,4294967296)'),
  /^floor/,
  [1, 1],
);
