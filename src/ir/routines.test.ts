import test from 'ava';
import { changesText, isMathematical, isTextual } from './routines.js';

const classify = (routine) =>
  [isMathematical, isTextual, changesText].filter((question) => question(routine)).map(({ name }) => name);

test('the effects that a routine declares reach the compiler', (t) => {
  t.deepEqual(classify('sine'), ['isMathematical']);
  t.deepEqual(classify('concatenate'), ['isTextual']);
  t.deepEqual(classify('setString'), ['isTextual', 'changesText']);
});

test('a routine that declares nothing, a host call and an instruction with no routine promise nothing', (t) => {
  for (const routine of ['inputNumber', 'gwGetSprite', 'callExternal', undefined]) t.deepEqual(classify(routine), []);
});

test('a routine does not take on the effects of one that it calls', (t) => {
  t.deepEqual(classify('gwCircle'), []);
});
