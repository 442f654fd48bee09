import test from 'ava';
import { changes, loop } from '../testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from '../testing/rewrites.js';
import { unrollShortLoops } from './unroll.js';

const innerLoopOf = (iterations) => `
    entry(%n: f64):
      jump outer(1)
    outer(%s: f64):
      jump inner(1, %s)
    inner(%k: i32, %t: f64):
      %address: i32 = shl %k, 3
      %element: f64 = load %address +1024 in a
      %sum: f64 = add %t, %element
      %next: i32 = add %k, 1
      %more: i32 = le %next, ${iterations}
      branch %more, inner(%next, %sum), latch
    latch:
      %again: i32 = lt %sum, %n
      branch %again, outer(%sum), done
    done:
      return %sum`;

test('an inner loop of two iterations is unrolled', rewrites, tidied(unrollShortLoops), {
  before: innerLoopOf(2),
  after: `
    entry(%n: f64):
      jump outer(1)
    outer(%s: f64):
      %first: f64 = load 8 +1024 in a
      %part: f64 = add %s, %first
      %second: f64 = load 16 +1024 in a
      %sum: f64 = add %part, %second
      %again: i32 = lt %sum, %n
      branch %again, outer(%sum), done
    done:
      return %sum`,
  inputs: [[0], [100]],
});

test('an inner loop of six iterations stays a loop', leavesAlone, tidied(unrollShortLoops), innerLoopOf(6));

test(
  'a short inner FOR loop is unrolled',
  changes,
  unrollShortLoops,
  loop('for k=1 to 3', 'let s=s+c(i,k)', 'next k'),
  /^load/,
  [1, 3],
);
