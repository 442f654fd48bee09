import test from 'ava';
import { compiled, hotLoops } from '../testing/hot-loops.js';
import { keepsOutcome, leavesAlone, rewrites, tidied } from '../testing/rewrites.js';
import { rotateLoops } from './rotation.js';

test('a test at the top is made once on entry, and then at the bottom', rewrites, tidied(rotateLoops), {
  before: `
    entry(%n: f64):
      jump head(1)
    head(%k: f64):
      %past: i32 = lt %n, %k
      branch %past, done, body
    body:
      store 0, %k +1024 in a
      %next: f64 = add %k, 1
      jump head(%next)
    done:
      return %k`,
  after: `
    entry(%n: f64):
      %none: i32 = lt %n, 1
      branch %none, done(1), body(1)
    body(%k: f64):
      store 0, %k +1024 in a
      %next: f64 = add %k, 1
      %past: i32 = lt %n, %next
      branch %past, done(%next), body(%next)
    done(%last: f64):
      return %last`,
  inputs: [[0], [1], [3.5]],
});

test('a body that starts with an inner loop, and a header with an effect', keepsOutcome, tidied(rotateLoops), {
  text: `
    entry(%n: i32):
      jump outer(0, 0)
    outer(%i: i32, %s: i32):
      store 0, %s +1024 in a
      %more: i32 = lt %i, %n
      branch %more, inner(%i, %s), done
    inner(%j: i32, %t: i32):
      %again: i32 = lt 0, %j
      branch %again, body, latch
    body:
      %sum: i32 = add %t, %j
      %less: i32 = sub %j, 1
      jump inner(%less, %sum)
    latch:
      %next: i32 = add %i, 1
      jump outer(%next, %t)
    done:
      return 0`,
  inputs: [[0], [1], [4]],
});

test(
  'a loop with no counter is left alone',
  leavesAlone,
  tidied(rotateLoops),
  `
    entry(%n: f64):
      jump head(1)
    head(%x: f64):
      %more: i32 = lt %x, %n
      branch %more, body, done
    body:
      %twice: f64 = mul %x, 3
      jump head(%twice)
    done:
      return %x`,
);

test('a loop of IF and GOTO is vectorized', (t) => {
  const lines = ['let i=1', 'if i>n then 6', 'let a(i)=b(i)*3', 'let i=i+1', 'goto 2', 'let m=m-1', 'if m>0 then 1'];
  t.true(hotLoops(compiled(lines, true)[0]).flat().includes('mul f64x2'));
});
