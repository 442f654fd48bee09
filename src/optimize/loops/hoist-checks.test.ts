import test from 'ava';
import { changes, loop } from '../testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from '../testing/rewrites.js';
import { hoistChecks } from './hoist-checks.js';

test(
  'a check of the counter is made for its first and last values, and the fallback keeps it',
  rewrites,
  tidied(hoistChecks),
  {
    before: `
    entry(%n: i32):
      jump head(1)
    head(%i: i32):
      %inside: i32 = below %i, 12
      check subscript %inside
      %address: i32 = shl %i, 3
      store %address, 5 +1024 in a
      %next: i32 = add %i, 1
      %more: i32 = le %next, %n
      branch %more, head(%next), done
    done:
      return 0`,
    after: `
    entry(%n: i32):
      %last: i64 = convert %n
      %safe: i32 = below %last, 12
      branch %safe, head(1), checked(1)
    checked(%j: i32):  ; fallback
      %inside: i32 = below %j, 12
      check subscript %inside
      %checkedAddress: i32 = shl %j, 3
      store %checkedAddress, 5 +1024 in a
      %nextJ: i32 = add %j, 1
      %checkedMore: i32 = le %nextJ, %n
      branch %checkedMore, checked(%nextJ), done
    head(%i: i32):
      %address: i32 = shl %i, 3
      store %address, 5 +1024 in a
      %next: i32 = add %i, 1
      %more: i32 = le %next, %n
      branch %more, head(%next), done
    done:
      return 0`,
    inputs: [[11], [12], [0], [-1], [2 ** 31 - 1]],
  },
);

test(
  'an invariant check that some iterations skip is not hoisted',
  leavesAlone,
  tidied(hoistChecks),
  `
    entry(%n: i32, %ok: i32):
      jump head(1)
    head(%i: i32):
      %late: i32 = lt 5, %i
      branch %late, checking, latch
    checking:
      check badValue %ok
      jump latch
    latch:
      %next: i32 = add %i, 1
      %more: i32 = le %next, %n
      branch %more, head(%next), done
    done:
      return 0`,
);

test('the checks of affine subscripts are hoisted', changes, hoistChecks, loop('let a(i)=b(2*i+1)'), /^check/, [2, 0]);
test(
  'a bounds check that an iteration may skip stays',
  changes,
  hoistChecks,
  loop('if i>m then 4', 'let a(i+1)=1'),
  /^check/,
  [1, 1],
);
