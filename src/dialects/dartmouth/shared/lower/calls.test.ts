import test from 'ava';
import { buildSource, runSource } from '../../../../../conformance/testing/harness.js';
import { randomCalls } from '../../../../../conformance/testing/random-calls.js';
import { instructionsOf } from '../../../../ir/graph.js';

const [first, last] = (process.env.SEEDS ?? '1-40').split('-').map(Number);

test('generated calls do what a model of passing by reference does', (t) => {
  for (let seed = first; seed <= last; seed++) {
    const { source, expected } = randomCalls(seed);
    const { output } = runSource(source, { optimize: seed % 4 !== 0 });
    const printed = output.split('\n').filter((line) => line.startsWith('='));
    t.deepEqual(
      printed.map((line) => line.slice(1).trim().split(/ +/).join(' ')),
      expected,
      `seed ${seed}`,
    );
  }
});

const numbered = (lines) => lines.map((line, at) => `${at + 1} ${line}\n`).join('');
const instructionsIn = (lines, name = '_start') =>
  buildSource(numbered(lines))
    .program.functions.filter((func) => func.name === name)
    .slice(0, 1)
    .flatMap(instructionsOf);
const count = (instructions, wanted) => instructions.filter(({ op }) => op === wanted).length;

test('a small subprogram is inlined, and its numbers stay in registers', (t) => {
  const loop = ['input n', 'for i=1 to n', 'call "add": s, i/3', 'next i', 'print s', 'end'];
  const main = instructionsIn([...loop, 'sub "add": x, y', 'let x=x+y', 'subend']);
  t.is(count(main, 'invoke'), 0);
  t.false(main.some(({ op, args }) => op === 'store' && args[1].type === 'f64'));
});

test('a variable that is passed twice, and that a passed function reads, is still one variable', (t) => {
  const main = ['def fna(k)=k+u', 'call "s": u, u, fna', 'print u', 'end'];
  const sub = ['sub "s": x, y, fng', 'let x=5', 'print y; fng(1);', 'subend'];
  t.deepEqual(
    runSource(numbered([...main, ...sub]))
      .output.trim()
      .split(/ +/),
    ['5', '6', '5'],
  );
});

test('a function that is passed is called directly', (t) => {
  const sum = ['sub "sum": fng, n, s', 'for i=1 to n', 'let s=s+fng(i)', 'next i', 'subend'];
  const main = instructionsIn(['def fna(x)=x*x', 'input n', 'call "sum": fna, n, s', 'print s', 'end', ...sum]);
  t.false(main.some(({ op, callee }) => op === 'invoke' && !callee));
});

test('a subprogram that is given more arrays than it may have copies still fills each', (t) => {
  const names = [...'abcdefghijklmnopqrstuv'];
  const calls = names.map((name, at) => `call "fill": ${name}(), ${at}`);
  const sum = names.map((name) => `${name}(3)`).join('+');
  const fill = ['sub "fill": w(), z', 'for y=1 to 10', 'let w(y)=y*z', 'next y', 'subend'];
  // 3 · (0 + 1 + … + 21)
  t.is(runSource(numbered([...calls, `print ${sum}`, 'end', ...fill])).output.trim(), '693');
});

// A frame is the array's elements and 100 bytes or so. The largest on the stack has 16 KiB.
for (const bound of [3, 4, 62, 63, 64, 255, 256, 2020, 2050])
  test(`each level of a recursion has its own array of ${bound + 1} zeros, across the segments of the stack`, (t) => {
    const down = [
      'sub "down": n, s',
      `dim a(${bound})`,
      `for i=0 to ${bound}`,
      'let s=s+1000*a(i)',
      'let a(i)=n',
      'next i',
      'if n=0 then 14',
      'call "down": n-1, s',
      `let s=s+a(0)+a(${bound})`,
      'subend',
    ];
    const source = numbered(['call "down": 900, s', 'call "down": 900, s', 'print s', 'end', ...down]);
    t.is(runSource(source).output.trim(), String(2 * 900 * 901));
  });

for (const bound of [3, 30, 31, 32, 255, 256, 511, 5000])
  test(`static storage starts afresh at each call, with an array of ${bound + 1}`, (t) => {
    const body = [`dim a(${bound}), b$(3)`, 'def fna=k', `print a(0)+a(${bound})+fna+len(b$(3)&c$);`];
    const changes = [`let a(0)=a(${bound})=k=1`, 'let b$(3)=c$="x"', 'subend'];
    const source = numbered(['for i=1 to 3', 'call "s"', 'next i', 'end', 'sub "s"', ...body, ...changes]);
    t.deepEqual(runSource(source).output.trim().split(/ +/), ['0', '0', '0']);
  });

test('an array keeps its constant bounds through a subprogram only if every mat statement there does', (t) => {
  const sub = ['sub "s": p(,), q(,)', 'mat p = trn(q)', 'subend'];
  const last = (bounds) =>
    runSource(
      numbered([
        `dim a(2,3), b(${bounds})`,
        'let b(2,1)=7',
        'call "s": a(,), b(,)',
        'print a(1,2)',
        'print a(2,3)',
        'end',
        ...sub,
      ]),
    ).output;
  t.regex(last('3,2'), /^ 7 *\n 0 *\n$/);
  t.regex(last('2,2'), /^ 7 *\nSubscript out of bounds in 5/);
});
