import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import * as limits from '../runtime/abi/limits.js';
import { runCli, scratchFolder } from './testing/command.js';
import { buildSource, runModule, runSource } from './testing/harness.js';
import { runOnWasi } from './testing/plain-wasi.js';

const FAMILY = ['multics', 'ecma55', 'beysik'];
const ALL = [...FAMILY, 'bas'];

/** A program from statements, numbered in tens. Those that are the same in every dialect use no keyword but `print`. */
const numbered = (...statements) => statements.map((text, index) => `${10 * (index + 1)} ${text}\n`).join('');
const errorsOf = (source, dialect) =>
  buildSource(source, { dialect }).diagnostics.filter(({ severity }) => severity === 'error');

/** Runs a program on basjit's host and on `node:wasi`, which must agree. */
function runOnBoth(t, source, options) {
  const { bytes, diagnostics } = buildSource(source, options);
  t.truthy(bytes, diagnostics[0]?.message);
  const { status, output } = runModule(bytes, options);
  t.like(runOnWasi(t, bytes, options), { status, output });
  return { status, output: output.replaceAll('?', '').trim() };
}

/** `make(size)` is a program that prints 7, and stops at `line` or is refused there if `size` is past the limit. */
function compileLimit(name, limit, dialects, { make, message, line = 1 }) {
  for (const dialect of dialects) {
    test(`${name} in ${dialect}`, (t) => {
      t.deepEqual(runOnBoth(t, make(limit, dialect), { dialect }), { status: 0, output: '7' });
      const errors = errorsOf(make(limit + 1, dialect), dialect);
      t.is(errors.length, 1);
      t.regex(errors[0].message, message);
      t.is(errors[0].line, line);
    });
  }
}

/** `make(size)` is a program that prints `size`, or past the limit it stops with `message`. */
function runLimit(name, limit, dialect, message, make) {
  for (const optimize of [true, false]) {
    test(`${name} in ${dialect}${optimize ? '' : ', unoptimized'}`, (t) => {
      const run = (size) => runOnBoth(t, make(size), { dialect, optimize });
      const within = run(limit);
      t.deepEqual([within.status, Number(within.output)], [0, limit], within.output);
      const beyond = run(limit + 1);
      t.is(beyond.status, 1);
      t.regex(beyond.output, message);
    });
  }
}

compileLimit('source size', limits.MAX_SOURCE_BYTES, ALL, {
  make: (size) => '10 print 7\n'.padEnd(size, `${' '.repeat(999)}\n`),
  message: /too large: the limit is 8 MiB/,
});
compileLimit('source line length', limits.MAX_SOURCE_LINE_LENGTH, ALL, {
  make: (size) => numbered('x = 7', `${'print'.padEnd(size - 4)}x`),
  message: /Line too long/,
  line: 2,
});
compileLimit('line number', limits.MAX_LINE_NUMBER, ALL, {
  make: (size) => `${size} print 7\n`,
  message: /number too large/i,
});
compileLimit('expression nesting', limits.MAX_EXPRESSION_NESTING, ALL, {
  make: (size) => numbered(`print ${'('.repeat(size)}7${')'.repeat(size)}`),
  message: /too complicated|nested more than/i,
});
compileLimit('expression length', limits.MAX_EXPRESSION_HEIGHT, ALL, {
  make: (size) => numbered('x = 7', `print x${'/1'.repeat(size)}`),
  message: /too complicated|operations in one line/i,
  line: 2,
});

for (const dialect of FAMILY) {
  test(`array memory in ${dialect}`, (t) => {
    const dim = (bytes) =>
      numbered(`dim a(${bytes / 16 - 1}), b(${bytes / 16 - 1})`, 'a(9) = 3', 'b(9) = 4', 'print a(9) + b(9)');
    t.deepEqual(errorsOf(dim(limits.MAX_ARRAY_BYTES), dialect), []);
    t.regex(errorsOf(dim(limits.MAX_ARRAY_BYTES + 16), dialect)[0].message, /Too much storage/);
    // BEYSIK marks every element as unset, which would make this test touch all of that memory.
    if (dialect !== 'beysik') t.is(runOnBoth(t, dim(limits.MAX_ARRAY_BYTES), { dialect }).output, '7');
  });

  test(`bounds whose size would wrap around 32 bits are refused in ${dialect}`, (t) => {
    for (const bounds of ['65535,65535', '536870911', '4294967295', '4294967296,1', '9'.repeat(30), '9'.repeat(400)])
      t.like(errorsOf(numbered('rem', `dim a(${bounds})`), dialect), [{ line: 2 }], bounds);
  });
}

test('new bounds whose size would wrap around 32 bits are refused', (t) => {
  for (const bounds of ['65535,65535', '4294967297,1', '2147483647,1', '1e30,1e30']) {
    const source = numbered('dim a(3,3)', `mat a = con(${bounds})`);
    t.deepEqual(runOnBoth(t, source), { status: 1, output: 'Redimension error in 20' });
  }
});

test('work space that memory cannot hold is reported at its line', (t) => {
  const source = numbered('dim a(12000,12000)', 'mat a = a*a');
  t.deepEqual(runOnBoth(t, source), { status: 1, output: 'Out of room in 20' });
});

const GOSUB_MESSAGES = { multics: /maximum depth in 60/, ecma55: /maximum depth in 60/, beysik: /LINE 60: GOSUB/ };
for (const dialect of FAMILY) {
  runLimit(
    'depth of GOSUB',
    limits.MAX_GOSUB_DEPTH,
    dialect,
    GOSUB_MESSAGES[dialect],
    (size) =>
      '10 n = 0\n20 gosub 40\n25 print n\n30 goto 80\n40 n = n + 1\n' +
      `50 if n = ${size} then 70\n60 gosub 40\n70 return\n80 rem\n`,
  );
}

/** Enough values alive across a call that an engine's own stack would end long before the limit. */
const NAMES = [...'abcd'].flatMap((letter) => [...'0123456789'].map((digit) => letter + digit));
const SET_ALL = NAMES.map((name, index) => `${name} = n * ${index + 2}`).join(' \\ ');
const UNDO_ALL = NAMES.map((name, index) => ` + (${name} - n * ${index + 2})`).join('');

runLimit('depth of a function', limits.MAX_CALL_DEPTH, 'multics', /maximum depth in 50$/, (size) =>
  numbered(
    `def fnd(n) ${NAMES.join()}`,
    SET_ALL,
    'fnd = 1',
    'if n = 1 then 60',
    `fnd = fnd(n - 1) + 1${UNDO_ALL}`,
    'fnend',
    `print fnd(${size})`,
  ),
);
runLimit('depth of call', limits.MAX_CALL_DEPTH, 'multics', /maximum depth in 90 of subprogram "s"\n 9999$/, (size) =>
  numbered(
    `call "s": ${size}, t, "a"`,
    'print t',
    'end',
    'sub "s": n, t, a$',
    'dim v(3)',
    'mat v = con',
    SET_ALL,
    'if n = 1 then 100',
    'call "s": n - 1, t, a$ & ""',
    `t = t + v(2) * len(a$)${UNDO_ALL}`,
    'subend',
  ),
);
runLimit(
  'depth of a call',
  limits.MAX_CALL_DEPTH,
  'bas',
  /^20 return .*\nout of space$/,
  (size) =>
    `10 if arg(1) < 2 return 1\n20 return ${'(arg(1)-arg(1))+('.repeat(30)}10(arg(1)-1)+1${')'.repeat(30)}\n10(${size})\n`,
);

test('a recursion through a function that is an argument of call reaches the limit', (t) => {
  const source = numbered(
    'def fna(n)',
    'if n = 0 then 40',
    'call "s": fna, n, r',
    'fna = r',
    'fnend',
    `print fna(${(limits.MAX_CALL_DEPTH - 2) / 2})`,
    'end',
    'sub "s": fnb, n, r',
    SET_ALL,
    `r = fnb(n - 1) + 2${UNDO_ALL}`,
    'subend',
  );
  t.deepEqual(runOnBoth(t, source), { status: 0, output: String(limits.MAX_CALL_DEPTH - 2) });
});

for (const [how, extra] of [
  ['', 'rem'],
  [' whose guards fail', 'a(mod(k, 9)) = a(mod(a(mod(k + n, 9)), 9)) + 1'],
]) {
  test(`a recursion${how} that runs out of room leaves each caller's number as the callee left it`, (t) => {
    const source = numbered(
      ...['dim w$(50000), a(9)', 'call "fill": w$()', 'call "s": 9999, t, .5, a()', 'print "done"', 'end'],
      ...['sub "s": n, t, k, a()', 't = n', 'if n = 0 then 140', extra, 'u = -1', 'call "s": n - 1, u, k + 1, a()'],
      ...['if u = n - 1 then 140', 'print n; u', 'subend'],
      ...['sub "fill": w$()', 'for i = 1 to 50000', 'w$(i) = "x"', 'next i', 'subend'],
    );
    const { stdout, stderr } = runSource(source, { memoryLimit: 2 ** 21 });
    t.is(stdout, 'done\n');
    t.is(stderr, 'Out of room in 170 of subprogram "fill"\nOut of room in 110 of subprogram "s"\n');
  });
}

test('a fatal error deep in a recursion ends only its own subprogram', (t) => {
  const source = numbered(
    'call "s": 9000, t',
    'print t',
    'end',
    'sub "s": n, t',
    'def fnf(k)',
    'if k > 0 then 80',
    'read x',
    'fnf = fnf(k - 1)',
    'fnend',
    'if n > 1 then 120',
    't = fnf(500)',
    'call "s": n - 1, t',
    't = t + 1',
    'subend',
  );
  t.deepEqual(runOnBoth(t, source), { status: 1, output: 'Out of data in 70 of subprogram "s"\n 8999' });
});

test('a subprogram that calls itself twice without end is stopped', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': numbered('call "s"', 'end', 'sub "s"', 'call "s"', 'call "s"', 'subend') });
  const { status, stderr } = await runCli(['run', '--time-limit', '10', 'p.basic'], { cwd });
  t.is(status, 1);
  t.regex(stderr, /^(Stack space exhausted.* of subprogram "s".*\n){1,8}$/);
});

test('calls between files that are compiled as the program runs reach the limit', async (t) => {
  const sub = (name, other) =>
    numbered(`sub "${name}": n, t`, 't = t + 1', 'if n = 1 then 60', `a$ = "${other}"`, 'call a$: n - 1, t', 'subend');
  const main = numbered('input n', 'call "ping": n, t', 'print t');
  const cwd = scratchFolder(t, {
    'p.basic': main,
    'ping.basic': sub('ping', 'pong'),
    'pong.basic': sub('pong', 'ping'),
  });
  const run = (depth) => runCli(['run', 'p.basic'], { cwd, input: `${depth}\n` });
  t.like(await run(limits.MAX_CALL_DEPTH), { status: 0, stdout: `?  ${limits.MAX_CALL_DEPTH} \n` });
  t.regex((await run(limits.MAX_CALL_DEPTH + 1)).stderr, /^Stack space exhausted.* in 50 of subprogram "pong"\n$/);
});

runLimit('string length', limits.MAX_STRING_LENGTH, 'multics', /^String too long in 50$/, (size) =>
  numbered(
    'a$ = "x"',
    `if 2 * len(a$) > ${limits.MAX_STRING_LENGTH} then 50`,
    'a$ = a$ & a$',
    'goto 20',
    `print len(a$ & seg$(a$, 1, ${size} - len(a$)))`,
  ),
);

const LONG_LINE_MESSAGES = {
  multics: /too long in 10/,
  ecma55: /too long in 10/,
  beysik: /LINE 10: .*too long/,
  bas: /^10 .*\n.*too long/,
};
for (const dialect of ALL) {
  test(`length of an input line in ${dialect}`, (t) => {
    const source = numbered(dialect === 'bas' ? 'x = expr()' : 'input x', 'print x');
    const run = (size) => runOnBoth(t, source, { dialect, input: `${'7'.padStart(size)}\n` });
    t.deepEqual(run(limits.MAX_INPUT_LINE_LENGTH), { status: 0, output: '7' });
    const beyond = run(limits.MAX_INPUT_LINE_LENGTH + 1);
    t.is(beyond.status, 1);
    t.regex(beyond.output, LONG_LINE_MESSAGES[dialect]);
  });
}

runLimit('file number', limits.MAX_FILE_NUMBER, 'multics', /^Invalid file number in 10$/, (size) =>
  numbered(`file #${size}: "f"`, `print ${size}`),
);
runLimit('margin', limits.MAX_MARGIN, 'multics', /^Invalid margin in 10$/, (size) =>
  numbered(`margin ${size}`, 'print mar(#0)'),
);
runLimit(
  'subscript',
  limits.MAX_SPARSE_SUBSCRIPT - 1,
  'bas',
  /^10 .*\nsubscript out of range: the subscript of a is 2147483647, /,
  (size) => numbered(`a[${size}] = ${size}`, `print a[${size}]`),
);

test('file size', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': numbered('file #1: "big"', 'input #1: x', 'print x'), big: '7\n' });
  fs.truncateSync(join(cwd, 'big'), limits.MAX_FILE_BYTES);
  t.like(await runCli(['run', 'p.basic'], { cwd }), { status: 0, stdout: ' 7 \n' });
  for (const size of [limits.MAX_FILE_BYTES + 1, 2 ** 32 + 2]) {
    fs.truncateSync(join(cwd, 'big'), size);
    t.regex((await runCli(['run', 'p.basic'], { cwd })).stderr, /^File "big": .*too large.* in [12]0\n$/i);
  }
});

test('a repeated message is shown a few times, and then counted', (t) => {
  const linesFor = (count) =>
    runSource(numbered(`for i = 1 to ${count}`, 'x = 1/0', 'next i'))
      .stderr.trim()
      .split('\n');
  const shown = Array(limits.MAX_REPEATED_MESSAGES).fill('Division by zero in 20');
  t.deepEqual(linesFor(shown.length), shown);
  t.deepEqual(linesFor(shown.length + 1000).slice(0, -1), shown);
  t.regex(linesFor(shown.length + 1000).at(-1), /\b1000\b/);
});

for (const [where, ...statements] of [
  ['a function of several lines', 'def fnf$(p$) l$', 'l$ = p$ & p$', 'fnf$ = l$', 'read x', 'fnend', 'b$ = fnf$(a$)'],
  ['the later arguments of a call', 'call "t": a$ & a$, b(11)'],
  ['a call with the wrong arguments', 'call "t": a$ & a$'],
]) {
  test(`a fatal error in ${where} frees its strings`, (t) => {
    const source = numbered(
      ...['a$ = "x"', 'for i = 1 to 12', 'a$ = a$ & a$', 'next i'],
      ...['for i = 1 to 2000', 'call "s": a$', 'next i', 'print "done"', 'end'],
      ...['sub "s": a$', ...statements, 'subend', 'sub "t": a$, n', 'subend'],
    );
    // Each call would leak at least 16 KiB.
    const { stdout, stderr } = runSource(source, { memoryLimit: 2 ** 21 });
    t.is(stdout, 'done\n');
    t.regex(stderr, /repeated 1997 more times/);
  });
}
