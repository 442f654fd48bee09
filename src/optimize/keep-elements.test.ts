import test from 'ava';
import { keepElements } from './keep-elements.js';
import { changes, loop } from './testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from './testing/rewrites.js';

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

test('a running element is loaded once, and still stored on every pass', rewrites, tidied(keepElements), {
  before: incrementStoredAt('%p'),
  after: `
    entry(%p: i32):
      %first: f64 = load %p +1024 in a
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
});

test(
  'it is loaded on every pass if another store to its array may hit it',
  leavesAlone,
  tidied(keepElements),
  incrementStoredAt('%i'),
);

test(
  'or if only a check makes its address valid',
  leavesAlone,
  tidied(keepElements),
  `
    entry(%p: i32):
      jump head(0)
    head(%i: i32):
      check subscript %p
      %old: f64 = load %p +1024 in a
      %new: f64 = add %old, 1
      store %p, %new +1024 in a
      %next: i32 = add %i, 8
      %more: i32 = lt %next, 32
      branch %more, head(%next), done
    done:
      return %new`,
);

test('a running element stays in a local', changes, keepElements, loop('let b(7)=b(7)+a(i)'), /^load/, [2, 1]);
