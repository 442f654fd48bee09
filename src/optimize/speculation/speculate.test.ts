import test from 'ava';
import { buildSource, runModule } from '../../../conformance/testing/harness.js';
import { instructionsOf } from '../../ir/graph.js';
import { run } from '../../ir/testing/evaluator.js';
import { parseProgram } from '../../ir/testing/parse.js';
import { compiled, hotLoops, loop } from '../testing/hot-loops.js';
import { optimized, outcomeOf } from '../testing/outcome.js';
import { NON_ESCAPING, ENVIRONMENT } from '../testing/random-function.js';

/**
 * Builds a function in which, `x` times over, each of nine elements becomes 1024 times itself plus `y`, unless it is 7.
 */
function growing() {
  const [func] = parseProgram(`
    entry(%x: f64, %y: f64):
      jump outer(0)
    outer(%round: i32):
      jump inner(0)
    inner(%at: i32):
      %address: i32 = shl %at, 3
      %old: f64 = load %address +${NON_ESCAPING.address} in own
      %isSeven: i32 = eq %old, 7
      branch %isSeven, foot, grow
    grow:
      %scaled: f64 = mul %old, 1024
      %sum: f64 = add %scaled, %y
      store %address, %sum +${NON_ESCAPING.address} in own
      jump foot
    foot:
      %next: i32 = add %at, 1
      %more: i32 = lt %next, 9
      branch %more, inner(%next), tail
    tail:
      %again: i32 = add %round, 1
      %real: f64 = convert %again
      %goesOn: i32 = lt %real, %x
      branch %goesOn, outer(%again), done
    done:
      %first: f64 = load 0 +${NON_ESCAPING.address} in own
      %last: f64 = load 64 +${NON_ESCAPING.address} in own
      %both: f64 = add %first, %last
      return %both`).functions;
  func.nonEscapingArrays.set('own', NON_ESCAPING);
  return func;
}

/** The array is stored as integers, the outcome is unchanged, and the run deoptimizes `expected` times. */
const deoptimizes = test.macro((t, args, expected) => {
  const func = growing();
  const { memory } = optimized(func);
  t.true(
    instructionsOf(func).every(({ op, aliasClass, type }) => op !== 'load' || !aliasClass || type.startsWith('i32')),
  );
  t.deepEqual(outcomeOf(func, args, memory), outcomeOf(growing(), args));
  t.is(run(func, args, { ...ENVIRONMENT, segments: memory.segments }).deopts.length, expected);
});

test('an array of small whole numbers never deoptimizes', deoptimizes, [3, 5], 0);
test('a value at the limit of its guard passes', deoptimizes, [1, 2 ** 30], 0);
test('a value just past the limit deoptimizes', deoptimizes, [1, 2 ** 30 + 1], 1);
test('a fraction deoptimizes', deoptimizes, [3, 0.5], 1);
test('a negative argument deoptimizes', deoptimizes, [3, -1], 1);
test('an element that outgrows an i32 in mid-loop turns the array back into floats', deoptimizes, [4, 5], 1);
test('after deoptimization, elements are rounded as floats', deoptimizes, [9, 5], 1);

const floatsIn = (lines) =>
  hotLoops(compiled(lines, true)[0])
    .flat()
    .filter((item) => /^(load|div|floor) f64/.test(item));

test('subscripts that are kept in an array are loaded as integers', (t) => {
  t.deepEqual(floatsIn(['input k', ...loop('let a(i)=a(a(i))+k')]), []);
});

test('digits are divided as integers', (t) => {
  t.deepEqual(floatsIn(loop('let p=a(i)*m+s', 'let s=int(p/10)', 'let a(i)=p-10*s')), []);
});

test('an array that escapes to a call by a computed name is still stored as floats', (t) => {
  const lines = ['call ""&"s":a()', ...loop('let a(i)=a(a(i))+1'), 'end', 'sub "s":a()', 'subend'];
  t.not(floatsIn(lines).length, 0);
});

test('flags take a byte each, and need no deoptimization target', (t) => {
  const functions = compiled(
    ['for i=1 to 900', 'if a(i)=1 then 4', 'let a(901-i)=1', 'next i', 'let s=s+.5', 'if s<n then 1'],
    true,
  );
  t.deepEqual(
    new Set(instructionsOf(functions[0]).flatMap(({ aliasClass, bytes }) => (aliasClass ? [bytes] : []))),
    new Set([1]),
  );
  t.is(functions.length, 1);
});

test('singles that pass 2^24 in an array on the heap are rounded as singles', (t) => {
  const source =
    '10 INPUT N: DIM A(N)\n20 FOR K=1 TO N: FOR I=1 TO N\n30 IF A(I)>=0 THEN A(I)=A(I)*3+I\n40 NEXT I,K\n50 PRINT CDBL(A(1));CDBL(A(N))\n';
  const { bytes, program } = buildSource(source, { dialect: 'gwbasic' });
  t.true(program.functions.some(({ name }) => name.endsWith('.deopt')));
  const final = (i) => new Array(20).fill().reduce((a) => Math.fround(Math.fround(a * 3) + i), 0);
  t.deepEqual(runModule(bytes, { input: '20' }).stdout.match(/\d+/g).slice(-2).map(Number), [final(1), final(20)]);
});

test('of a huge program, only the part with a nest of counted loops gets a deoptimization target', (t) => {
  const digits = ['let u=int(c/10)', 'let c=3*(c-10*u)+u'];
  const jumping = (line) => [...digits, 'let s=s+c', `if s<${line} then ${line}`];
  const lines = ['input c', 'for i=1 to c', 'for j=1 to c', ...digits, 'next j', 'next i'];
  while (lines.length < 2400) lines.push(...jumping(lines.length + 1));
  const { program } = buildSource([...lines, 'print s', 'end'].map((text, at) => `${at + 1} ${text}\n`).join(''));
  const names = program.functions.map(({ name }) => name);
  t.true(names.includes('_start.part3'));
  t.deepEqual(
    names.filter((name) => name.endsWith('.deopt')),
    ['_start.part0.deopt'],
  );
});
