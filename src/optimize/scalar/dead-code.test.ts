import test from 'ava';
import { onEach, rewrites } from '../testing/rewrites.js';
import { removeDeadCode, removeRedundantParams, simplifyControlFlow } from './dead-code.js';

test('a block parameter that gets only one value is replaced by it', rewrites, onEach(removeRedundantParams), {
  before: `
    entry(%x: f64):
      jump head(%x, 1)
    head(%same: f64, %s: f64):
      %next: f64 = add %s, %same
      %more: i32 = lt %next, 9
      branch %more, head(%same, %next), done
    done:
      return %next`,
  after: `
    entry(%x: f64):
      jump head(1)
    head(%s: f64):
      %next: f64 = add %s, %x
      %more: i32 = lt %next, 9
      branch %more, head(%next), done
    done:
      return %next`,
  inputs: [[2], [NaN]],
});

test('a sum that only feeds itself is deleted, and a check stays', rewrites, onEach(removeDeadCode), {
  before: `
    entry(%n: i32):
      jump head(0, 0)
    head(%i: i32, %s: f64):
      %element: f64 = load %i +1024 in a
      %sum: f64 = add %s, %element
      check badValue %n
      %next: i32 = add %i, 8
      %more: i32 = lt %next, %n
      branch %more, head(%next, %sum), done
    done:
      return 0`,
  after: `
    entry(%n: i32):
      jump head(0)
    head(%i: i32):
      check badValue %n
      %next: i32 = add %i, 8
      %more: i32 = lt %next, %n
      branch %more, head(%next), done
    done:
      return 0`,
  inputs: [[0], [24]],
});

test('straight-line blocks are merged, and an empty one is skipped', rewrites, onEach(simplifyControlFlow), {
  before: `
    entry(%x: f64):
      jump test
    test:
      %negative: i32 = lt %x, 0
      branch %negative, empty, done(%x)
    empty:
      jump done(0)
    done(%y: f64):
      return %y`,
  after: `
    entry(%x: f64):
      %negative: i32 = lt %x, 0
      branch %negative, done(0), done(%x)
    done(%y: f64):
      return %y`,
  inputs: [[-1], [1]],
});
