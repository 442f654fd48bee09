import test from 'ava';
import { leavesAlone, onEach, rewrites } from '../optimize/testing/rewrites.js';
import { makeReducible } from './irreducible-loops.js';

const loopEnteredAt = (targets) => `
    entry(%c: i32):
      branch %c, ${targets}
    first:
      call rewindRandom
      jump second
    second:
      %again: i32 = call argumentCount
      branch %again, first, done
    done:
      return 0`;

test(
  'node splitting copies the path from a second entry to the first',
  rewrites,
  onEach((func) => makeReducible(func, true)),
  {
    before: loopEnteredAt('first, second'),
    after: `
    entry(%c: i32):
      branch %c, first, copy
    copy:
      %copied: i32 = call argumentCount
      branch %copied, first, done
    first:
      call rewindRandom
      jump second
    second:
      %again: i32 = call argumentCount
      branch %again, first, done
    done:
      return 0`,
  },
);

test(
  'without copying, all entries go through a dispatcher',
  rewrites,
  onEach((func) => makeReducible(func, false)),
  {
    before: loopEnteredAt('first, second'),
    after: `
    entry(%c: i32):
      branch %c, toFirst, toSecond
    toFirst:
      set label 0
      jump dispatch
    toSecond:
      set label 1
      jump dispatch
    dispatch:
      %label: i32 = get label
      switch %label, first, second
    first:
      call rewindRandom
      jump second
    second:
      %again: i32 = call argumentCount
      branch %again, back, done
    back:
      set label 0
      jump dispatch
    done:
      return 0`,
  },
);

test(
  'a loop with one entry is left alone',
  leavesAlone,
  onEach((func) => makeReducible(func, true)),
  loopEnteredAt('first, done'),
);
