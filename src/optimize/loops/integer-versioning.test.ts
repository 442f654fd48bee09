import test from 'ava';
import { buildSource } from '../../../conformance/testing/harness.js';
import { changes, hotLoops, loop } from '../testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from '../testing/rewrites.js';
import { versionForIntegers } from './integer-versioning.js';

const fillingByStepsOf = (step) => `
    entry(%first: f64):
      jump head(%first)
    head(%i: f64):
      %whole: f64 = floor %i
      %at: i32 = index subscript %whole, 12, %whole
      %address: i32 = shl %at, 3
      store %address, 5 +1024 in a
      %next: f64 = add %i, ${step}
      %more: i32 = le %next, 9
      branch %more, head(%next), done
    done:
      return 0`;

test(
  'a loop from an unknown start runs without rounding, once that start is seen to be whole',
  rewrites,
  tidied(versionForIntegers),
  {
    before: fillingByStepsOf(1),
    after: `
    entry(%first: f64):
      %fits: i32 = fits %first whole -67108864..67108864
      branch %fits, tested, fallback(%first)
    fallback(%x: f64):  ; fallback
      %whole: f64 = floor %x
      %fallbackAt: i32 = index subscript %whole, 12, %whole
      %fallbackAddress: i32 = shl %fallbackAt, 3
      store %fallbackAddress, 5 +1024 in a
      %nextX: f64 = add %x, 1
      %fallbackMore: i32 = le %nextX, 9
      branch %fallbackMore, fallback(%nextX), done
    tested:
      %start: f64 = refine %first
      jump head(%start)
    head(%i: f64):
      %at: i32 = index subscript %i, 12, %i
      %address: i32 = shl %at, 3
      store %address, 5 +1024 in a
      %next: f64 = add %i, 1
      %more: i32 = le %next, 9
      branch %more, head(%next), done
    done:
      return 0`,
    inputs: [[1], [1.5], [-1], [2 ** 26], [2 ** 26 + 1], [NaN]],
  },
);

test(
  'a loop whose step is a fraction is not versioned',
  leavesAlone,
  tidied(versionForIntegers),
  fillingByStepsOf(0.5),
);

test(
  'a test before the loop proves an offset from input whole',
  changes,
  'integer-versioning',
  loop('let a(i+m)=1'),
  /^floor/,
  [1, 0],
);

for (const [title, lines] of [
  ['a step with a minus sign', ['FOR J=N TO 1 STEP -M:A(J)=A(J)+1:NEXT']],
  ['a single that only its array bounds', ['J=N', 'WHILE A(J)>M:J=J-1:WEND']],
]) {
  test(`${title} leaves an integer counter`, (t) => {
    const text = ['INPUT N,M:DIM A(N):A(3)=RND', ...lines, 'PRINT J'].map((line, at) => `${at + 1} ${line}\n`).join('');
    const { functions } = buildSource(text, { dialect: 'gwbasic', optimize: true }).program;
    const subscripting = functions.flatMap(hotLoops).filter((items) => items.includes('load f32'));
    t.true(subscripting.length > 0);
    t.false(subscripting.flat().includes('param f32'));
  });
}
