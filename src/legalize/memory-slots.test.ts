import test from 'ava';
import { leavesAlone, rewrites } from '../optimize/testing/rewrites.js';
import { assignMemorySlots } from './memory-slots.js';

/** Runs the pass, with each variable owned by the first function, and with memory slots from address 64 on. */
const withSlots = (program) => {
  [...program.variables.values()].forEach((variable, at) => {
    variable.memorySlot = { offset: 64 + 8 * at, owner: program.functions[0], exposed: false };
  });
  assignMemorySlots(program);
};

test('a variable that a callee sets is stored at each assignment, and loaded after each call', rewrites, withSlots, {
  before: `
    function main: f64
    entry:
      jump body
    body:
      set x 1
      invoke reset
      %x: f64 = get x
      return %x
    function reset
    entry:
      jump body
    body:
      set x 2
      return`,
  after: `
    function main: f64
    entry:
      jump body
    body:
      store 0, 1 +64
      set x 1
      invoke reset
      %loaded: f64 = load 0 +64
      set x %loaded
      %x: f64 = get x
      return %x
    function reset
    entry:
      jump body
    body:
      store 0, 2 +64
      set x 2
      return`,
});

test('a variable that a callee only reads is loaded there, and not after the call', rewrites, withSlots, {
  before: `
    function main: f64
    entry:
      jump body
    body:
      set x 1
      %seen: f64 = invoke look
      %x: f64 = get x
      return %x
    function look: f64
    entry:
      jump body
    body:
      %x: f64 = get x
      return %x`,
  after: `
    function main: f64
    entry:
      jump body
    body:
      store 0, 1 +64
      set x 1
      %seen: f64 = invoke look
      %x: f64 = get x
      return %x
    function look: f64
    entry:
      %loaded: f64 = load 0 +64
      set x %loaded
      jump body
    body:
      %x: f64 = get x
      return %x`,
});

test(
  'a variable that no other function uses never goes to memory',
  leavesAlone,
  withSlots,
  `
    function main: f64
    entry:
      set x 1
      invoke other
      %x: f64 = get x
      return %x
    function other
    entry:
      return`,
);

/** Like `withSlots` when optimizing, and with variables that no function owns. */
const merging = (program) => {
  [...program.variables.values()].forEach((variable, at) => {
    variable.memorySlot = { offset: 64 + 8 * at, exposed: false };
  });
  assignMemorySlots(program, true);
};
const choice = (inEntry, inArm, atJoin) => `
    function main: f64
    entry(%c: i32, %y: f64):
      ${inEntry}
      branch %c, arm, join
    arm:
      ${inArm}
      jump join
    join:
      ${atJoin}
      %x: f64 = get x
      return %x`;
const reload = '%loaded: f64 = load 0 +64\nset x %loaded';

test('a store at the end of a branch waits until the paths meet', rewrites, merging, {
  before: choice('', 'set x %y', ''),
  after: choice(reload, 'set x %y', '%now: f64 = get x\nstore 0, %now +64'),
});
test('a store does not wait past a check, since a handler would see it', rewrites, merging, {
  before: choice('', 'set x %y\ncheck badValue %c', ''),
  after: choice(reload, 'store 0, %y +64\nset x %y\ncheck badValue %c', ''),
});
test('a store does not wait past one that relies on what the slot holds', rewrites, merging, {
  before: choice('', 'set x %y\nset x 1', ''),
  after: choice(reload, 'store 0, %y +64\nset x %y\n%old: f64 = get x\nstore 0, 1, %old +64\nset x 1', ''),
});
