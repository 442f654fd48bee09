import test from 'ava';
import { keepsOutcome, leavesAlone, tidied } from '../testing/rewrites.js';
import { sinkStores } from './sink-stores.js';

const counting = (inHead, inLatch) => `
    entry(%n: i32):
      jump head(0)
    head(%i: i32):
      ${inHead}
      %next: i32 = add %i, 1
      %more: i32 = lt %next, %n
      branch %more, latch, done
    latch:
      ${inLatch}
      jump head(%next)
    done:
      return 0`;
const inputs = [[0], [1], [5]];

test('a store that every iteration makes is made once, at the end', keepsOutcome, tidied(sinkStores), {
  text: counting('store 64, %i', ''),
  inputs,
});
test('a memory slot keeps its value if the loop ends before storing to it', keepsOutcome, tidied(sinkStores), {
  text: counting('', 'store 64, %next'),
  inputs,
});

const stays = test.macro((t, inHead, inLatch) =>
  leavesAlone.exec(t, (program) => program.functions.forEach(sinkStores), counting(inHead, inLatch)),
);
test('a store stays if the loop can fail, since a handler would see it', stays, 'store 64, %i', 'check subscript %i');
test('a store stays if another store may alias it', stays, 'store 64, %i', 'store %n, %next');
test('a store that may be skipped stays if it is to an element that may not exist', stays, '', 'store %n, %next in a');
