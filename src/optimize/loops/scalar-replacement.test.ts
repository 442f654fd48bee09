import test from 'ava';
import { changes, loop } from '../testing/hot-loops.js';
import { keepsOutcome, leavesAlone, rewrites, tidied } from '../testing/rewrites.js';
import { replaceScalars } from './scalar-replacement.js';

const incrementStoredAt = (address) => `
    entry(%p: i32):
      jump head(0)
    head(%i: i32):
      %old: f64 = load %p +1024 in a
      %new: f64 = add %old, 1
      store ${address}, %new +1024 in a
      %next: i32 = add %i, 8
      %more: i32 = lt %next, 32
      branch %more, head(%next), done
    done:
      return %new`;

test(
  'an element at an invariant address is loaded once, and still stored in every iteration',
  rewrites,
  tidied(replaceScalars),
  {
    before: incrementStoredAt('%p'),
    after: `
    entry(%p: i32):
      %address: i32 = add %p, 1024
      %first: f64 = load %address in a
      jump head(0, %first)
    head(%i: i32, %old: f64):
      %new: f64 = add %old, 1
      store %p, %new +1024 in a
      %next: i32 = add %i, 8
      %more: i32 = lt %next, 32
      branch %more, head(%next, %new), done
    done:
      return %new`,
    inputs: [[0], [16]],
  },
);

test(
  'an element is loaded in every iteration if a store to its array may alias it',
  leavesAlone,
  tidied(replaceScalars),
  incrementStoredAt('%i'),
);

test(
  'an address that only a check makes valid is read early only if it is in the memory',
  keepsOutcome,
  tidied(replaceScalars),
  {
    text: `
    entry(%p: i32):
      jump head(0)
    head(%i: i32):
      %valid: i32 = below %p, 64
      check subscript %valid
      %old: f64 = load %p +1024 in a
      %new: f64 = add %old, 1
      store %p, %new +1024 in a
      %next: i32 = add %i, 8
      %more: i32 = lt %next, 32
      branch %more, head(%next), done
    done:
      return %new`,
    inputs: [[8], [64], [2 ** 30], [-(2 ** 20)]],
  },
);

const runningSum = (between) => `
    entry(%p: i32):
      jump head(8)
    head(%i: i32):
      %before: f64 = load %i +1016 in a
      %sum: f64 = add %before, 3
      store %i, %sum +1024 in a
      ${between}
      %next: i32 = add %i, 8
      %more: i32 = lt %next, 64
      branch %more, head(%next), done
    done:
      return %sum`;

test('a load of what the previous iteration stored is replaced', keepsOutcome, tidied(replaceScalars), {
  text: runningSum(''),
  inputs: [[0]],
});
test(
  'a loop-carried load stays if a later store may alias it',
  leavesAlone,
  tidied(replaceScalars),
  runningSum('store %p, 0 +1024 in a'),
);

test('a recurrence loads only its new element', changes, replaceScalars, loop('let a(i)=a(i-1)+b(i)'), /^load/, [2, 1]);
test(
  'an element that accumulates a sum is kept in a variable',
  changes,
  replaceScalars,
  loop('let b(7)=b(7)+a(i)'),
  /^load/,
  [2, 1],
);
