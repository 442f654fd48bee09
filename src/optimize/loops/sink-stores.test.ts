import test from 'ava';
import { keepsOutcome, leavesAlone, onEach, tidied } from '../testing/rewrites.js';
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

for (const limit of [0, 1, 3]) {
  const check = `%isValid: i32 = lt %i, ${limit}\ncheck subscript %isValid`;
  test(
    `a check that fails in iteration ${limit} sees the stores before it, and no others`,
    keepsOutcome,
    onEach(sinkStores),
    {
      text: counting(`%single: f32 = convert %i\nstore 64, %single\n${check}\nstore 72, %i`, 'store 80, %next'),
      inputs,
    },
  );
}
test('a slow path gives its result, and the loop goes on', keepsOutcome, onEach(sinkStores), {
  text: counting(
    `%isRare: i32 = eq %i, 2
      %x: f64 = convert %i
      %y: f64 = slowPath overflowed %isRare, %x, %x
      store 64, %y
      %at: i32 = mul %i, 8
      store %at, %y +1024 in a`,
    '',
  ),
  inputs,
});

const stays = test.macro((t, inHead, inLatch) =>
  leavesAlone.exec(t, (program) => program.functions.forEach(sinkStores), counting(inHead, inLatch)),
);
test('a store stays if the loop makes a call, which might see it', stays, 'store 64, %i', 'call releaseTemporaries 0');
test('a store stays if another store may alias it', stays, 'store 64, %i', 'store %n, %next');
test('a store that may be skipped stays if it is to an element that may not exist', stays, '', 'store %n, %next in a');
