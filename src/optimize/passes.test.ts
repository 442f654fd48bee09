import test from 'ava';
import { buildSource } from '../../conformance/testing/harness.js';
import { Graph } from '../ir/graph.js';
import { Loops } from '../ir/loops.js';
import { verify } from '../ir/verify.js';
import { shareAddresses } from './addresses.js';
import { removeShortBranches } from './branchless.js';
import { foldByRanges } from './fold-ranges.js';
import { guardIntegers } from './guard-integers.js';
import { hoistChecks } from './hoist-checks.js';
import { hoistInvariants } from './hoist-invariants.js';
import { hoistSubscripts } from './hoist-subscripts.js';
import { keepElements } from './keep-elements.js';
import { narrowToIntegers } from './narrow.js';
import { LOOP_PASSES, NUMBER_PASSES } from './pipeline.js';
import { simplify } from './simplify.js';
import { unrollShortLoops } from './unroll.js';
import { vectorize } from './vectorize.js';

/** The lines are numbered from 1, after a line 0 with the arrays and the input. */
function compiled(lines, optimize) {
  const text = ['dim a(900),b(900),c(900,900) \\ input n,m', ...lines].map((line, at) => `${at} ${line}\n`).join('');
  return buildSource(text, { optimize }).program.functions;
}

/** The innermost loops, without the fallback copies, each as the list of its parameters, instructions and ends. */
function hotLoops(func) {
  const loops = new Loops(new Graph(func)).all.filter(({ children, header }) => !children.length && !header.isFallback);
  const describe = ({ params, instructions, end }) => [
    ...[...params, ...instructions].map(({ op, type }) => `${op} ${type}`),
    end.kind,
  ];
  return loops.map(({ blocks }) => [...blocks].flatMap(describe));
}

/** How often something matching `pattern` is in the hot loops, before the pass and after it. */
const changes = test.macro((t, pass, lines, pattern, expected) => {
  const [main] = compiled(lines, false);
  main.runsOnce = false;
  const passes = [...NUMBER_PASSES, ...LOOP_PASSES];
  const count = () =>
    hotLoops(main)
      .flat()
      .filter((item) => pattern.test(item)).length;
  for (const earlier of passes.slice(0, passes.indexOf(pass))) earlier(main);
  const before = count();
  pass(main);
  simplify(main);
  verify(main);
  t.deepEqual([before, count()], expected);
});

const loop = (...body) => ['for i=1 to n', ...body, 'next i', 'print s'];

test('equal products are made once', changes, simplify, loop('let s=s+m*i+m*i'), /^mul/, [2, 1]);
test('a divisor that is never 0 needs no rescue', changes, foldByRanges, loop('let s=s+1/i'), /^rescue/, [1, 0]);
test('a counter becomes an i32', changes, narrowToIntegers, loop('let a(i)=1'), /^param i32/, [0, 1]);
test(
  'a real counter stays real',
  changes,
  narrowToIntegers,
  ['for x=0 to 9 step .1', 'let a(x)=1', 'next x'],
  /^param f64/,
  [1, 1],
);
test(
  'a generator within 2^53 runs on i64',
  changes,
  narrowToIntegers,
  loop('let s=mod(69069*s+1,4294967296)'),
  /^floor/,
  [1, 0],
);
test(
  'a generator beyond 2^53 stays in doubles',
  changes,
  narrowToIntegers,
  loop('let s=mod(1103515245*s+1,4294967296)'),
  /^floor/,
  [1, 1],
);
test('a guard proves an offset from input whole', changes, guardIntegers, loop('let a(i+m)=1'), /^floor/, [1, 0]);
test('a subscript from an array is read once', changes, hoistSubscripts, loop('let c(b(m),i)=1'), /^load/, [1, 0]);
test('unless the loop writes that array', changes, hoistSubscripts, loop('let b(b(m)+i)=1'), /^load/, [1, 1]);
test(
  'a short inner loop is written out',
  changes,
  unrollShortLoops,
  loop('for k=1 to 3', 'let s=s+c(i,k)', 'next k'),
  /^load/,
  [1, 3],
);
test('an invariant product leaves the loop', changes, hoistInvariants, loop('let s=s+m*n'), /^mul/, [1, 0]);
test('checks that move with the counter leave', changes, hoistChecks, loop('let a(i)=b(2*i+1)'), /^check/, [2, 0]);
test('a check that a pass may skip stays', changes, hoistChecks, loop('if i>m then 4', 'let a(i)=1'), /^check/, [1, 1]);
test(
  'neighbours share an address',
  changes,
  shareAddresses,
  loop('let s=s+a(i)+a(i+1)+a(i+2)'),
  /^(shl|mul) i32/,
  [3, 1],
);
test('a running element stays in a local', changes, keepElements, loop('let b(7)=b(7)+a(i)'), /^load/, [2, 1]);
test('an elementwise loop gets a SIMD twin', changes, vectorize, loop('let a(i)=b(i)*m'), /^mul v128/, [0, 1]);
test('a sum is not vectorized, as its bits would change', changes, vectorize, loop('let s=s+a(i)'), /v128/, [0, 0]);
test('a count needs no branch', changes, removeShortBranches, loop('if a(i)<0 then 4', 'let s=s+1'), /^branch/, [2, 1]);
test(
  'the search for a place keeps its branch',
  changes,
  removeShortBranches,
  loop('if a(i)<a(s) then 4', 'let s=i'),
  /^branch/,
  [2, 2],
);

test('a subroutine and a function in a loop leave no call and no switch', (t) => {
  const lines = [
    'def fnf(x)=x*x',
    'for i=1 to n',
    'gosub 8',
    'gosub 8',
    'next i',
    'print s',
    'stop',
    'let s=s+fnf(i)',
    'return',
  ];
  t.false(
    hotLoops(compiled(lines, true)[0])
      .flat()
      .some((item) => /^(invoke|switch|store)/.test(item)),
  );
});

test('a loop that is provably brief is not copied', (t) => {
  t.is(new Loops(new Graph(compiled(loop('let a(i)=b(i)'), true)[0])).all.length, 1);
});

test('a loop with two entries becomes reducible, with or without copying', (t) => {
  const lines = ['if n>0 then 3', 'let s=s+1', 'let s=s*2', 'if s<m then 2', 'print s'];
  for (const optimize of [true, false]) t.notThrows(() => compiled(lines, optimize).forEach(verify));
});
