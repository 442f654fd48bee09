import test from 'ava';
import { changes, loop } from './testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from './testing/rewrites.js';
import { vectorize } from './vectorize.js';

const rootsOf = (source) => `
    entry(%n: i32):
      jump head(1)
    head(%i: i32):
      %address: i32 = mul %i, 8
      %element: f64 = load %address ${source}
      %root: f64 = sqrt %element
      store %address, %root +2048 in a
      %next: i32 = add %i, 1
      %more: i32 = le %next, %n
      branch %more, head(%next), done
    done:
      return 0`;

test('two passes run at a time, and the plain loop does the rest', rewrites, tidied(vectorize), {
  before: rootsOf('+1024 in b'),
  after: `
    entry(%n: i32):
      %wide: i64 = convert %n
      %passes: i64 = add %wide, -1
      %enough: i32 = le 4, %passes
      %bounded: i32 = lt %passes, 268435456
      %end: i32 = add %n, -1
      %worthwhile: i32 = and %enough, %bounded
      branch %worthwhile, pairs(1), head(1)
    pairs(%j: i32):
      %pairAddress: i32 = mul %j, 8
      %pair: v128 = load %pairAddress +1024 in b
      %roots: v128 = sqrt %pair
      store %pairAddress, %roots +2048 in a
      %nextPair: i32 = add %j, 2
      %morePairs: i32 = lt %nextPair, %end
      branch %morePairs, pairs(%nextPair), head(%nextPair)
    head(%i: i32):
      %address: i32 = mul %i, 8
      %element: f64 = load %address +1024 in b
      %root: f64 = sqrt %element
      store %address, %root +2048 in a
      %next: i32 = add %i, 1
      %more: i32 = le %next, %n
      branch %more, head(%next), done
    done:
      return 0`,
  inputs: [[0], [4], [5], [6], [7]],
});

test(
  'a pass that reads what the one before it wrote runs alone',
  leavesAlone,
  tidied(vectorize),
  rootsOf('+2040 in a'),
);

test('an elementwise loop gets a SIMD twin', changes, vectorize, loop('let a(i)=b(i)*m'), /^mul v128/, [0, 1]);
test('a sum is not vectorized, as its bits would change', changes, vectorize, loop('let s=s+a(i)'), /v128/, [0, 0]);
