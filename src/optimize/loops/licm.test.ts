import test from 'ava';
import { changes, loop } from '../testing/hot-loops.js';
import { onEach, rewrites } from '../testing/rewrites.js';
import { hoistInvariants } from './licm.js';

test('an invariant computation leaves the loop, unless it could trap', rewrites, onEach(hoistInvariants), {
  before: `
    entry(%m: i32, %n: i32):
      jump head(0)
    head(%i: i32):
      %square: i32 = mul %m, %m
      %half: i32 = div %square, 2
      check divisionByZero %n
      %step: i32 = div %half, %n
      %next: i32 = add %i, %step
      %more: i32 = lt %next, 20
      branch %more, head(%next), done
    done:
      %result: f64 = convert %next
      return %result`,
  after: `
    entry(%m: i32, %n: i32):
      %square: i32 = mul %m, %m
      %half: i32 = div %square, 2
      jump head(0)
    head(%i: i32):
      check divisionByZero %n
      %step: i32 = div %half, %n
      %next: i32 = add %i, %step
      %more: i32 = lt %next, 20
      branch %more, head(%next), done
    done:
      %result: f64 = convert %next
      return %result`,
  inputs: [
    [5, 2],
    [5, 0],
  ],
});

test('an invariant product leaves the loop', changes, hoistInvariants, loop('let s=s+m*n'), /^mul/, [1, 0]);
