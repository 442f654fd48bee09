import test from 'ava';
import { Graph } from '../../ir/dominators.js';
import { Loops } from '../../ir/loops.js';
import { changes, compiled } from '../testing/hot-loops.js';
import { keepsOutcome, leavesAlone, tidied } from '../testing/rewrites.js';
import { hoistNestChecks } from './nest-checks.js';

const pass = tidied(hoistNestChecks);
const pairs = (firsts, seconds) => firsts.flatMap((first) => seconds.map((second) => [first, second]));

/** FOR I = 1 TO N: FOR J = I TO MIN(N, I + M), with a check that `subscript` is below 6. */
const band = (subscript, { step = 1, choice = '%n, %far' } = {}) => `
    entry(%n: i32, %m: i32):
      %smallN: i32 = fits %n whole -100..100
      check badValue %smallN
      %smallM: i32 = fits %m whole -100..100
      check badValue %smallM
      %rows: i32 = refine %n
      %width: i32 = refine %m
      %any: i32 = le 1, %rows
      branch %any, outer(1), done
    outer(%i: i32):
      %far: i32 = add %i, %width
      %beyond: i32 = lt %rows, %far
      %last: i32 = select %beyond, ${choice.replace('%n', '%rows')}
      %some: i32 = le %i, %last
      branch %some, inner(%i), latch
    inner(%j: i32):
      %at: i32 = ${subscript}
      %inside: i32 = below %at, 6
      check subscript %inside, %i, %j
      %nextJ: i32 = add %j, ${step}
      %more: i32 = le %nextJ, %last
      branch %more, inner(%nextJ), latch
    latch:
      %nextI: i32 = add %i, 1
      %again: i32 = le %nextI, %rows
      branch %again, outer(%nextI), done
    done:
      return 0`;

const inputs = pairs([0, 1, 4, 5, 6, 7, 8], [-1, 0, 1, 4, 5, 6, 7]);
for (const subscript of ['sub %j, %i', 'add %j, 1', 'add %j, %i', 'sub %rows, %j', 'sub %j, %width', 'sub %last, %j']) {
  test(`${subscript} fails just where it did, under a minimum`, keepsOutcome, pass, { text: band(subscript), inputs });
  if (subscript === 'sub %rows, %j' || subscript === 'sub %j, %i')
    test(`${subscript} fails just where it did, under a maximum`, keepsOutcome, pass, {
      text: band(subscript, { choice: '%far, %n' }),
      inputs,
    });
}

test('a limit that the step may pass over makes no condition', leavesAlone, pass, band('add %j, 1', { step: 2 }));

test(
  'a sum that may wrap bounds nothing',
  leavesAlone,
  pass,
  `
    entry(%n: i32):
      %limit: i32 = add %n, 1
      jump head(%n)
    head(%i: i32):
      %at: i32 = sub %i, %n
      %inside: i32 = below %at, 2
      check subscript %inside
      %next: i32 = add %i, 1
      %more: i32 = le %next, %limit
      branch %more, head(%next), done
    done:
      return 0`,
);

const nest = (range, ...body) => ['for i=1 to n', `for j=${range}`, ...body, 'next j', 'next i', 'print s'];
const removes = (title, lines, expected) => test(title, changes, hoistNestChecks, lines, /^check/, expected);
removes('a band has no checks', nest('max(1,i-m) to min(n,i+m)', 'let s=s+c(i,j-i+m)*b(j)'), [3, 0]);
removes('nor has a triangle', nest('i+1 to n', 'let s=s+c(i+1,j-i)'), [2, 0]);
removes('a branch on a counter gives a bound', nest('1 to n', 'if j=n then 5', 'let s=s+a(j+1)'), [1, 0]);
removes('a check that the data may skip stays', nest('1 to n', 'if s>5 then 5', 'let s=s+a(j+1)'), [1, 1]);

test('a nest is copied once, for its integers and its checks together', (t) => {
  const [main] = compiled(nest('max(1,i-m) to min(n,i+m)', 'let s=s*3+c(i,j-i+m)'), true);
  t.is(new Loops(new Graph(main)).all.length, 4);
});

removes('a check that a flag may skip stays', nest('1 to n', 'if m<1 then 5', 'let s=s+a(j+m-5)'), [1, 1]);
