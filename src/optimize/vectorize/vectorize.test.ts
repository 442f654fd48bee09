import test from 'ava';
import { instructionsOf } from '../../ir/graph.js';
import { changes, compiled, loop } from '../testing/hot-loops.js';
import { keepsOutcome, leavesAlone, onEach, tidied } from '../testing/rewrites.js';
import { vectorize } from './vectorize.js';

const agrees = test.macro((t, text, inputs) => keepsOutcome.exec(t, tidied(vectorize), { text, inputs }));
const pairs = (firsts, seconds) => firsts.flatMap((first) => seconds.map((second) => [first, second]));
const LENGTHS = [1, 7, 8, 9, 12, 16, 17, 23];

/** A loop of `%n` iterations, in which `%here` is an element's offset and `%there` is `%d` elements further on. */
const along = (type, body, isDownwards = false) => `function f: ${type}
    entry(%n: i32, %d: i32):
      jump head(${isDownwards ? '%n' : 1}, 0)
    head(%i: i32, %kept: ${type}):
      %here: i32 = mul %i, ${type === 'f64' ? 8 : 4}
      %j: i32 = add %i, %d
      %shifted: i32 = mul %j, ${type === 'f64' ? 8 : 4}
      %there: i32 = add %shifted, 1024
      ${body}
      %next: i32 = add %i, ${isDownwards ? -1 : 1}
      %more: i32 = ${isDownwards ? 'le 1, %next' : 'le %next, %n'}
      branch %more, head(%next, %keeping), done
    done:
      return %keeping`;

for (const type of ['f32', 'f64']) {
  const roots = `%old: ${type} = load %there in a
      %raised: ${type} = add %old, 2
      %root: ${type} = sqrt %raised
      store %here, %root +1024 in a`;
  for (const isDownwards of [false, true]) {
    const text = along(type, `${roots}\n%keeping: ${type} = add %kept, %root`, isDownwards);
    const distances = [-9, -8, -7, -4, -3, -1, 0, 1, 3, 4, 7, 8, 9];
    test(
      `${type}s going ${isDownwards ? 'down' : 'up'} see what earlier iterations stored, at any dependence distance`,
      agrees,
      text,
      pairs(LENGTHS, distances),
    );
  }
  const greatest = along(type, `${roots}\n%keeping: ${type} = max %kept, %root`);
  test(`a maximum of ${type}s is a reduction, and keeps its value`, agrees, greatest, pairs(LENGTHS, [0, 2]));
  for (const [what, check] of [
    ['leaves it', ''],
    ['fails', '%passes: i32 = ne %old, 6\ncheck badValue %passes'],
  ]) {
    const text = along(type, `${roots}\n${check}\n%keeping: ${type} = max %kept, %root\nstore 0, %keeping +64`);
    test(
      `the slot of a maximum of ${type}s is up to date when the loop ${what}`,
      agrees,
      text,
      pairs(LENGTHS, [0, 1, 2, 3, 4, 5, 6]),
    );
  }
  const failing = along(
    type,
    `${roots}\n%passes: i32 = ne %old, 6\ncheck badValue %passes\n%keeping: ${type} = refine %root`,
  );
  test(
    `a check of ${type}s fails in the right iteration, with the earlier ones stored`,
    agrees,
    failing,
    pairs(LENGTHS, [0, 1, 2, 3, 4, 5, 6]),
  );
  const bounded = along(
    type,
    `%inside: i32 = below %j, 20\ncheck subscript %inside\n${roots}\n%keeping: ${type} = refine %root`,
  );
  test(
    `a bounds check in a loop of ${type}s fails in the right iteration`,
    agrees,
    bounded,
    pairs([16, 17, 18, 19, 20], [-2, -1, 0, 1, 2, 3, 2 ** 31 - 4]),
  );
}

test(
  'a conditional store has no effect in the iterations that skip it, where its address is invalid',
  agrees,
  along(
    'f64',
    `
      %own: f64 = load %here +4096 in b
      %root: f64 = sqrt %own
      store %here, %root +4096 in b
      %isEarly: i32 = below %j, 5
      branch %isEarly, early, join
    early:
      store %there, %root in a
      jump join
    join:
      %keeping: f64 = refine %root`,
  ),
  pairs(LENGTHS, [0, 3, 380, 384, 388, 2 ** 20, -200]),
);

/** A nest over j, then k, in rows of `%width` elements. `%across` is the offset of (k, j), and `%down` of (j, k). */
const nest = (inner, after) => `
    entry(%n: i32, %width: i32):
      jump outer(0)
    outer(%j: i32):
      %slot: i32 = mul %j, 8
      jump inner(0, 0)
    inner(%k: i32, %sum: f64):
      %row: i32 = mul %k, %width
      %element: i32 = add %row, %j
      %across: i32 = mul %element, 8
      %otherRow: i32 = mul %j, %width
      %otherElement: i32 = add %otherRow, %k
      %down: i32 = mul %otherElement, 8
      ${inner}
      %nextK: i32 = add %k, 1
      %moreK: i32 = lt %nextK, 6
      branch %moreK, inner(%nextK, %more), latch
    latch:
      ${after}
      %nextJ: i32 = add %j, 1
      %moreJ: i32 = lt %nextJ, %n
      branch %moreJ, outer(%nextJ), done
    done:
      return %more`;
const SHAPES = pairs([3, 4, 5, 8, 11, 12, 13], [0, 1, 3, 5, 6, 12, 13, 20]);
const sumOf = (address) =>
  `%term: f64 = load ${address} +1024 in a\n%third: f64 = div %sum, 3\n%more: f64 = add %third, %term`;

test(
  'outer-loop vectorization keeps the sums down neighbouring columns',
  agrees,
  nest(sumOf('%across'), 'store %slot, %more +8192 in b'),
  SHAPES,
);
test(
  'outer-loop vectorization keeps the sums along neighbouring rows',
  agrees,
  nest(sumOf('%down'), 'store %slot, %more +8192 in b'),
  SHAPES,
);
test(
  'a sum that is stored where a later outer iteration reads is seen by it',
  agrees,
  nest(sumOf('%across'), 'store %slot, %more +1088 in a'),
  SHAPES,
);
for (const address of ['%across', '%down']) {
  const text = nest(`${sumOf(address)}\nstore ${address}, %more +1024 in a`, '');
  test(`inner stores at ${address} stay in order even where rows overlap`, agrees, text, SHAPES);
}

// A check of `%left` in one iteration is all that keeps the next from dividing by zero.
const COUNTDOWN = '%left: i32 = sub %d, %i';
const QUOTIENT = '%quotient: i32 = div 1000, %left';
const IS_NOT_LAST = '%goesOn: i32 = ne %left, 1\ncheck badValue %goesOn';
const dividing = (...steps) =>
  along(
    'f64',
    `${[COUNTDOWN, ...steps].join('\n')}
      %x: f64 = convert %quotient
      %root: f64 = sqrt %x
      %third: f64 = div %root, 3
      store %here, %third +1024 in a
      %keeping: f64 = refine %third`,
  );
test(
  'a division after the check that keeps it safe is vectorized',
  agrees,
  dividing(IS_NOT_LAST, QUOTIENT),
  pairs(LENGTHS, [2, 3, 4, 5, 6, 30]),
);
test('a division before that check is not', leavesAlone, onEach(vectorize), dividing(QUOTIENT, IS_NOT_LAST));

const vectorizes = (title, lines, pattern, count) => test(title, changes, vectorize, lines, pattern, [0, count]);
vectorizes('an elementwise loop is vectorized', loop('let a(i)=b(i)*m'), /^mul f64x2/, 2);
vectorizes(
  'a loop with a condition is vectorized by predication',
  loop('if b(i)<0 then 4', 'let a(i)=b(i)*m'),
  /^select f64x2/,
  2,
);
vectorizes('the terms of a sum are vectorized if they are slow', loop('let s=s+sqr(a(i))'), /^sqrt f64x2/, 2);
vectorizes(
  'the additions of a sum are not vectorized, since its bits would change',
  loop('let s=s+sqr(a(i))'),
  /^add f64x2/,
  0,
);
vectorizes('a sum of mere elements is left scalar, since it would gain nothing', loop('let s=s+a(i)'), /f64x2/, 0);

vectorizes(
  'a maximum that may have overflowed is still a reduction',
  loop('let t=a(i)*m*m', 'if t>s then 5', 'goto 6', 'let s=t'),
  /^max f64x2/,
  2,
);

const hasVectors = (lines) =>
  instructionsOf(compiled(lines, true)[0]).some(({ op, type }) => op === 'add' && type === 'f64x2');
test('a product of matrices, and a nest that goes down the columns, are vectorized', (t) => {
  t.true(hasVectors(loop('for k=1 to n', 'let a(i)=a(i)+b(k)*c(k,i)', 'next k')));
  t.true(hasVectors(loop('for k=1 to n', 'let c(k,i)=c(k,i)+b(k)', 'next k')));
});

const lesser = loop('if a(i)+m>=b(i) then 4', 'let b(i)=a(i)+m');
vectorizes('a store of the lesser of two values needs no mask', lesser, /^min f64x2/, 2);

// As %x goes up from -2, its root is first a NaN, and then equal to, above, equal to and below its half.
for (const relation of ['lt', 'le'])
  for (const operands of ['%root, %half', '%half, %root'])
    for (const choices of ['%root, %half', '%half, %root'])
      for (const condition of ['%holds', '%fails']) {
        const body = `%count: f64 = convert %i
      %x: f64 = sub %count, 3
      %root: f64 = sqrt %x
      %half: f64 = div %x, 2
      %holds: i32 = ${relation} ${operands}
      %fails: i32 = not %holds
      %chosen: f64 = select ${condition}, ${choices}
      store %here, %chosen +1024 in a
      %keeping: f64 = add %kept, 1`;
        const title = `${relation} ${operands} chooses among ${choices} by ${condition} as in the scalar loop`;
        test(title, agrees, along('f64', body), pairs(LENGTHS, [0]));
      }

/** Doubles the elements up to the first iteration in which `%stops` holds, and returns that iteration. */
const stopping = (test) => `function f: i32
    entry(%n: i32, %d: i32):
      jump outer
    outer:
      jump head(1)
    head(%i: i32):
      %here: i32 = mul %i, 8
      %old: f64 = load %here +1024 in a
      %root: f64 = sqrt %old
      ${test}
      branch %stops, stop, rest
    rest:
      %number: f64 = convert %i
      %new: f64 = div %number, %root
      store %here, %new +2048 in b
      %next: i32 = add %i, 1
      %more: i32 = le %next, %n
      branch %more, head(%next), again
    again:
      branch 0, outer, done
    done:
      return 0
    stop:
      return %i`;

test(
  'an early exit is taken in its own iteration',
  agrees,
  stopping('%stops: i32 = eq %i, %d'),
  pairs(LENGTHS, [0, 1, 4, 5, 9, 16]),
);
test(
  'an invariant exit is tested beforehand',
  agrees,
  stopping('%stops: i32 = eq %n, %d').replace(/(jump outer)([^]*)(%stops: i32 = eq %n, %d)/, '$3\n$1$2'),
  pairs(LENGTHS, [9, 12]),
);

test('a column that one inner loop sums and the next changes goes through the vector loop', (t) => {
  const sum = ['let s=0', 'for k=2 to n', 'let s=s+c(k,i)*b(k)', 'next k'];
  const [main] = compiled(['for i=1 to 900', ...sum, 'for k=1 to n', 'let c(k,i)=c(k,i)-s', 'next k', 'next i'], true);
  t.true(instructionsOf(main).some(({ op, args }) => op === 'store' && args[1].type === 'f64x2'));
});

test('a rare PRINT does not keep a loop from being vectorized', (t) => {
  const [main] = compiled(
    ['for m=1 to m', 'for i=1 to n', 'if a(i)<9 then 5', 'print i', 'let a(i)=a(i)/3+1', 'next i', 'next m'],
    true,
  );
  t.true(instructionsOf(main).some(({ op, type }) => op === 'div' && type === 'f64x2'));
});
