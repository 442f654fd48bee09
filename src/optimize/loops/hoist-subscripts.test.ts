import test from 'ava';
import { runSource } from '../../../conformance/testing/harness.js';
import { CONTROL, CONTROL_ADDRESS } from '../../../runtime/abi/layouts.js';
import { changes, loop } from '../testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from '../testing/rewrites.js';
import { hoistSubscripts } from './hoist-subscripts.js';

const indirectStoreTo = (target) => `
    entry(%m: f64):
      jump head(0)
    head(%i: i32):
      %which: i32 = index subscript %m, 12, %m
      %offset: i32 = shl %which, 3
      %row: f64 = load %offset +1024 in p
      %at: i32 = index subscript %row, 12, %row
      %address: i32 = shl %at, 3
      store %address, 5 ${target}
      %next: i32 = add %i, 1
      %more: i32 = lt %next, 3
      branch %more, head(%next), done
    done:
      return 0`;

test(
  'an element that is a subscript is read before the loop, and its check stays inside',
  rewrites,
  tidied(hoistSubscripts),
  {
    before: indirectStoreTo('+2048 in a'),
    after: `
    entry(%m: f64):
      %whole: i32 = convert %m
      %offset: i32 = shl %whole, 3
      %early: i32 = add %offset, 1024
      %top: i32 = load ${CONTROL_ADDRESS + CONTROL.offsets.heapTop}
      %inside: i32 = below %early, %top
      %safe: i32 = select %inside, %early, 0
      %row: f64 = load %safe in p
      jump head(0)
    head(%i: i32):
      %which: i32 = index subscript %m, 12, %m
      %at: i32 = index subscript %row, 12, %row
      %address: i32 = shl %at, 3
      store %address, 5 +2048 in a
      %next: i32 = add %i, 1
      %more: i32 = lt %next, 3
      branch %more, head(%next), done
    done:
      return 0`,
    inputs: [[0], [11], [12], [-1], [1e9], [NaN]],
  },
);

test(
  'an element is read in every iteration if the loop writes its array',
  leavesAlone,
  tidied(hoistSubscripts),
  indirectStoreTo('+1024 in p'),
);

test('a subscript from an array is read once', changes, hoistSubscripts, loop('let c(b(m),i)=1'), /^load/, [1, 0]);
test(
  'a subscript from an array that the loop writes is not hoisted',
  changes,
  hoistSubscripts,
  loop('let b(b(m)+i)=1'),
  /^load/,
  [1, 1],
);

test('a limit that is read from outside its array does not hide an earlier fault', (t) => {
  const program = `10 dim b(300000), p(300000), a(300000)
    20 input d, k
    30 for i = 1 to 300000
    40 let p(i) = i
    50 let b(i) = -sqr(i)
    60 next i
    70 let d = sqr(d * d)
    80 let s = s + a(j + d)
    90 let j = j + 1
    100 if j <= p(k * 1.3) then 80
    110 print s; b(d)
    120 end`.replace(/^ +/gm, '');
  t.regex(runSource(program, { input: '300001, -102\n' }).stderr, /in 80: the subscript of a is 300001/);
});
