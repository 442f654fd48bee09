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
  const { memory, functions } = optimized(func);
  const speculated = functions.filter(({ name }) => !name.endsWith('.deopt'));
  const loads = speculated.flatMap(instructionsOf).filter(({ op, aliasClass }) => op === 'load' && aliasClass);
  t.deepEqual(new Set(loads.map(({ type }) => type.slice(0, 3))), new Set(['i32']));
  t.deepEqual(outcomeOf(func, args, memory), outcomeOf(growing(), args));
  t.is(run(func, args, { ...ENVIRONMENT, segments: memory.segments }).deopts.length, expected);
});

test('an array of small whole numbers never deoptimizes', deoptimizes, [3, 5], 0);
test('a value at the limit of its guard passes', deoptimizes, [1, 2 ** 30 - 1], 0);
test('a value just past the limit deoptimizes', deoptimizes, [1, 2 ** 30], 1);
test('a fraction deoptimizes', deoptimizes, [3, 0.5], 1);
test('a negative argument does not deoptimize', deoptimizes, [3, -1], 0);
test('an element that outgrows an i32 in mid-loop turns the array back into floats', deoptimizes, [4, 5], 1);
test('after deoptimization, elements are rounded as floats', deoptimizes, [9, 5], 1);

/** The floating operations that are left in the speculated loops, when a loop is run again and again. */
const floatsIn = (lines, rest = []) =>
  compiled(['for r=1 to m', ...lines.slice(0, -1), 'next r', 'print s', ...rest], true)
    .filter(({ name }) => !/deopt|toFloats/.test(name))
    .flatMap(hotLoops)
    .flat()
    .filter((item) => /^(load|div|floor) f64/.test(item));

test('subscripts that are kept in an array are loaded as integers', (t) => {
  t.deepEqual(floatsIn(['input k', ...loop('let a(i)=a(a(i))+k')]), []);
});

test('digits are divided as integers', (t) => {
  t.deepEqual(floatsIn(loop('let p=a(i)*m+s', 'let s=int(p/10)', 'let a(i)=p-10*s')), []);
});

test('a rare PRINT leaves a loop speculated', (t) => {
  t.deepEqual(floatsIn(loop('let a(i)=a(a(i))+1', 'if a(i)<>n then 6', 'print i')), []);
});

test('an array that the library reads is still stored as floats', (t) => {
  t.not(floatsIn(loop('let a(i)=a(a(i))+1'), ['mat print a']).length, 0);
});

test('an array that escapes to a call by a computed name is still stored as floats', (t) => {
  t.not(floatsIn(loop('let a(i)=a(a(i))+1'), ['call ""&"s":a()', 'end', 'sub "s":a()', 'subend']).length, 0);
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

test('of a huge program, the nest of counted loops is copied, and few of the other loops', (t) => {
  const digits = ['let u=int(c/10)', 'let c=3*(c-10*u)+u'];
  const jumping = (line) => [...digits, 'let s=s+c', `if s<${line} then ${line}`];
  const lines = ['input c'];
  while (lines.length < 2400) lines.push(...jumping(lines.length + 1));
  lines.push('for i=1 to c', 'for j=1 to c', ...digits, 'next j', 'next i');
  const names = namesIn(numbered([...lines, 'print s;c', 'end']));
  t.true(names.includes('_start.part3'));
  const targets = names.filter((name) => name.endsWith('.deopt'));
  t.true(targets.some((name) => name.endsWith('.loop2402.deopt')));
  t.true(targets.length < 40);
});

const numbered = (lines) => lines.map((text, at) => `${at + 1} ${text}\n`).join('');
const namesIn = (source, dialect) => buildSource(source, { dialect }).program.functions.map(({ name }) => name);

/** Compiles a program once. Returns the names of its functions, and a function from replies to the numbers printed. */
function built(lines, dialect = 'multics') {
  const { bytes, program } = buildSource(numbered(lines), { dialect });
  const printed = (...replies) => {
    const { stdout } = runModule(bytes, { input: replies.join() });
    return stdout
      .slice(stdout.lastIndexOf(':'))
      .match(/-?[\d.]+/g)
      .map(Number);
  };
  return { names: program.functions.map(({ name }) => name), printed };
}

const DIRECTIONS = ['for i=1 to 4', 'read d(i)', 'next i', 'for r=1 to 1000', 'for i=1 to 1000'];
const WALK = ['let a(i)=i+d(d(3)+2)', 'let b(a(i))=1', 'next i', 'next r'];

for (const dialect of ['multics', 'gwbasic']) {
  test(`${dialect}: integers from DATA need no guard, whatever their signs`, (t) => {
    const lines = ['dim a(1001),b(1001),d(4)', ...DIRECTIONS, ...WALK, 'data 1,0,-1,0', 'end'];
    const { program } = buildSource(numbered(lines), { dialect });
    const accesses = program.functions.flatMap(instructionsOf).filter(({ aliasClass }) => /^d/i.test(aliasClass ?? ''));
    t.deepEqual(new Set(accesses.map(({ bytes }) => bytes)), new Set([1]));
    t.false(program.functions.some(({ name }) => name.endsWith('.deopt')));
  });

  test(`${dialect}: a table of integers is told from a fraction in the same DATA`, (t) => {
    const lines = ['dim a(1001),b(1001),d(4)', 'read g', ...DIRECTIONS, ...WALK, 'data 9.81,1,0,-1,0,.5', 'end'];
    t.true(namesIn(numbered(lines), dialect).some((name) => /^d.*toFloats$/i.test(name)));
  });
}

test('cold code gives up the one array that a number does not fit', (t) => {
  const { names, printed } = built([
    'dim a(9),b(9)',
    'input n,x',
    ...['for i=1 to 9', 'let a(i)=b(i)=9-i', 'next i', 'let a(9)=x', 'for r=1 to n', 'for i=1 to 8'],
    ...['let s=s+b(a(i))+a(b(i))', 'next i', 'next r', 'print ":";s;a(9);a(1);b(1)', 'end'],
  ]);
  t.true(names.includes('a().toFloats'));
  for (const x of [0, -7, 0.5, 99_999]) t.deepEqual(printed(3, x), [3 * 2 * 36, x, 8, 8]);
});

/** Adds `x` to the elements from the `k`th down, on the way back from a recursion, and uses them as subscripts. */
const RECURSION = [
  ...['dim a(9000),b(99)', 'def fnf(k)', 'if k<1 then 7', 'let t=fnf(k-1)', 'let a(k)=a(k-1)+x'],
  ...['let fnf=t+b(a(0))+a(k)', 'fnend', 'input n,x', 'print ":";fnf(n)/1000;a(n)', 'end'],
];

test('the callers in a recursion notice that a callee has given up an array', (t) => {
  const { names, printed } = built(RECURSION);
  t.true(names.includes('fnf.integers'));
  const sum = (n, x) => (x * n * (n + 1)) / 2000;
  for (const [n, x] of [
    [8, 1],
    [8, 0.25],
    [8, -3],
    [9000, 0.5],
    [9000, 2],
  ])
    t.deepEqual(
      printed(n, x),
      [sum(n, x), n * x].map((each) => Number(each.toPrecision(6))),
    );
  // An argument that is not whole goes to the copy. Subscripts are rounded down.
  t.deepEqual(printed(8.5, 1), [0.036, 8]);
});

test('an array stays right across the errors of a program that traps them', (t) => {
  const { names, printed } = built(
    [
      ...['ON ERROR GOTO 7', 'INPUT N,X: DIM A(N)', 'FOR R=1 TO N: FOR I=1 TO N', 'A(I)=A(A(0)+I-1)+1'],
      ...['IF I=3 AND R=N THEN ERROR 5', 'NEXT I,R: PRINT ":";A(2);A(N): END', 'A(3)=X: RESUME NEXT'],
    ],
    'gwbasic',
  );
  t.true(names.includes('A!.toFloats'));
  for (const x of [7, -1, 0.5]) t.deepEqual(printed(9, x), [2, x + 6]);
});

test('a generator that outgrows the exact integers is left in floats, and its results are taken as integers', (t) => {
  const { names, printed } = built([
    ...['dim a(100)', 'input n', 'for i=1 to n', 'let h=mod(h*1103515245+12345,2147483648)', 'let k=mod(h,100)'],
    ...['let a(k)=a(a(1)-a(1)+k)+1', 'next i', 'print ":";k;a(k)', 'end'],
  ]);
  t.true(names.includes('a().toFloats'));
  const counts = new Array(100).fill(0);
  let h = 0;
  for (let i = 0; i < 500; i++) counts[(h = (h * 1103515245 + 12345) % 2 ** 31) % 100]++;
  t.deepEqual(printed(500), [h % 100, counts[h % 100]]);
});

test('an array that sums products stays in floats, while the digits that come from it are integers', (t) => {
  const { names, printed } = built([
    ...['dim a(100), s(1)', 'input n', 'let a(1)=9999', 'for i=1 to n', 'let s(1)=s(1)+a(1)*a(1)'],
    ...['let a(2)=s(1)-10000*int(s(1)/10000)', 'let a(1)=a(a(0)+1)', 'next i', 'print ":";a(2)', 'end'],
  ]);
  t.true(names.some((name) => name.includes('.loop')));
  t.false(names.includes('s().toFloats'));
  // 9999² is 1 modulo 10,000.
  t.deepEqual(printed(1234), [1234]);
});

test('the counter of a recursion is passed as an integer, and a fraction is not cut short', (t) => {
  const { names, printed } = built([
    ...['def fnf(k)', 'let fnf=k', 'if k<2 then 5', 'let fnf=fnf(k-1)+fnf(k-2)', 'fnend'],
    ...['input n', 'print ":";fnf(n)', 'end'],
  ]);
  t.true(names.includes('fnf.integers'));
  // fnf(3.5) is 2 · fnf(1.5) + fnf(0.5).
  t.deepEqual([printed(10), printed(3.5)], [[55], [3.5]]);
});

test('an array of a computed size is packed, and starts afresh after ERASE', (t) => {
  const lines = [
    ...['INPUT N,X', 'FOR R=1 TO 2: DIM F(N*R)', 'FOR I=2 TO N: FOR J=I+I TO N*R STEP I: F(J)=1: NEXT J,I'],
    ...['IF X<9 THEN F(0)=X', 'FOR I=0 TO N*R: IF F(I)<1 THEN C=C+1', 'NEXT I: S=S+F(0)+F(4): ERASE F: NEXT R'],
    'PRINT ":";C;S',
  ];
  const { program } = buildSource(numbered(lines.with(3, 'REM')), { dialect: 'gwbasic' });
  const accesses = program.functions.flatMap(instructionsOf).filter(({ aliasClass }) => aliasClass === 'F!');
  t.deepEqual(new Set(accesses.map(({ bytes }) => bytes)), new Set([1]));
  // There are 25 primes up to 100 and 46 up to 200, and the elements 0 and 1 are counted too.
  const { printed } = built(lines, 'gwbasic');
  for (const x of [0, -3, 0.5]) t.deepEqual(printed(100, x), [25 + 46 + 4, 2 * (x + 1)]);
});
