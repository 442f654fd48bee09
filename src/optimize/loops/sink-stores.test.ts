import test from 'ava';
import { keepsOutcome, leavesAlone, tidied } from '../testing/rewrites.js';
import { sinkStores } from './sink-stores.js';

const counting = (inHead, inFoot) => `
    entry(%n: i32):
      jump head(0)
    head(%i: i32):
      ${inHead}
      %next: i32 = add %i, 1
      %more: i32 = lt %next, %n
      branch %more, foot, done
    foot:
      ${inFoot}
      jump head(%next)
    done:
      return 0`;
const inputs = [[0], [1], [5]];

test('a store that every pass makes is made once, at the end', keepsOutcome, tidied(sinkStores), {
  text: counting('store 64, %i', ''),
  inputs,
});
test('a home that no pass may have stored keeps its value', keepsOutcome, tidied(sinkStores), {
  text: counting('', 'store 64, %next'),
  inputs,
});

const stays = test.macro((t, inHead, inFoot) =>
  leavesAlone.exec(t, (program) => program.functions.forEach(sinkStores), counting(inHead, inFoot)),
);
test('a store stays if the loop can fail, since a handler would see it', stays, 'store 64, %i', 'check subscript %i');
test('or if another store may hit it', stays, 'store 64, %i', 'store %n, %next');
test('or if it is of an element that may not exist', stays, '', 'store %n, %next in a');
