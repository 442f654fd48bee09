import fs from 'node:fs';
import { join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import test from 'ava';
import { BasicError, compile, formatDiagnostics, run } from 'basjit';
import * as runtime from 'basjit/runtime';
import { scratchFolder } from '../../conformance/testing/command.js';
import { runOnWasi } from '../../conformance/testing/plain-wasi.js';

const dialect = 'multics';
const text = (bytes) => Buffer.from(bytes).toString();
const numbers = ({ stdout }) => stdout.match(/-?[\d.]+/g).map(Number);
const SUM = '10 input a, b\n20 print a + b\n30 end\n';
const ENDLESS = '10 print "before"\n20 goto 20\n30 end\n';

test('compile gives a module that runs from either entry point, and on plain WASI', (t) => {
  const compiled = compile(SUM, { file: 'sum.basic' });
  t.deepEqual([compiled.diagnostics, compiled.dialect], [[], 'multics']);
  t.deepEqual(numbers(run(compiled.module, { input: '2, 3' })), [5]);
  t.deepEqual(numbers(runtime.run(compiled.module, { input: Buffer.from('4, 5\n') })), [9]);
  t.regex(runOnWasi(t, compiled.module, { input: '6, 7\n' }).output, /13/);
});

test('compile errors are diagnostics, and status 2 from run', (t) => {
  const source = '10 print 1\n20 next i\n30 end\n';
  const { module, diagnostics } = compile(source, { file: 'bad.basic' });
  t.is(module, undefined);
  t.like(diagnostics, [{ severity: 'error', file: 'bad.basic', line: 2, source: '20 next i' }]);
  t.like(diagnostics, [{ code: 'next-without-for', column: 9, endColumn: 10 }]);
  t.regex(formatDiagnostics(diagnostics), /^bad\.basic:2:\d+: error: /);
  t.like(run(source, { file: 'bad.basic' }), { status: 2, stdout: '', stderr: formatDiagnostics(diagnostics) });
});

test('a source may be bytes in any encoding, and its text can decide its dialect', (t) => {
  t.is(run(Buffer.from('\ufeff10 print "é"\r\n20 end', 'utf16le')).stdout, 'é\n');
  t.is(compile('10 x = 2\n20 if x == 2 print x').dialect, 'bas');
});

test('compile links the files that calls name', (t) => {
  const files = { 'half.basic': '10 sub "half": x\n20 let x = x/2\n30 subend\n' };
  const { module } = compile('10 let a = 9\n20 call "half": a\n30 print a\n40 end', { dialect, files });
  t.deepEqual(numbers(runtime.run(module)), [4.5]);
});

test('a run-time error gives status 1 and keeps the output', (t) => {
  const result = run('10 print "so far"\n20 read x\n30 end', { dialect });
  t.like(result, { status: 1, stdout: 'so far\n' });
  t.regex(result.stderr, /^Out of data in 20/);
});

test('input can be asked for line by line, and output taken as it comes', (t) => {
  const events = [];
  const replies = ['1, 2'];
  const result = run(`5 print "go"\n${SUM}`, {
    dialect,
    input: () => (events.push('read'), replies.shift()),
    onOutput: (piece, stream) => events.push(`${stream} ${piece.trim()}`),
  });
  t.deepEqual(events, ['stdout go', 'stdout ?', 'read', 'stdout 3']);
  t.like(result, { status: 0, stdout: '' });
  t.is(run(SUM, { dialect, input: () => undefined }).status, 1);
  t.throws(() => run(SUM, { dialect, input: async () => '1, 2' }), { instanceOf: TypeError, message: /"input"/ });
});

test('arguments and echo reach the program', (t) => {
  t.regex(run('10 print cnt; arg$(2)\n20 end', { dialect, args: ['a', 'ü b'] }).stdout, /^ 2 +ü b\n$/);
  t.regex(run(SUM, { dialect, input: '1, 2\n', echo: true }).stdout, /^\? 1, 2\n 3/);
});

const COPY = '10 file #1: arg$(1)\n20 file #2: arg$(2)\n30 linput #1: a$\n40 print #2: a$; "!"\n50 end';

test('files are in memory unless directories are given, and those given are not changed', (t) => {
  const files = { './old': 'one\n', new: Buffer.from('') };
  const result = run(COPY, { dialect, files, args: ['old', 'new'] });
  t.is(text(result.files.new), 'one!\n');
  t.is(files.new.length, 0);
  const outside = join(scratchFolder(t, { data: 'real\n' }), 'data');
  t.is(run(COPY, { dialect, args: [outside, 'new'] }).status, 1);
});

test("GW-BASIC's drives get their folders from an option", (t) => {
  const backup = '10 OPEN "I",1,"A:F": LINE INPUT #1,A$: CLOSE: OPEN "O",1,"B:F": PRINT #1,A$';
  const options = { dialect: 'gwbasic', files: { F: 'text\n' } };
  t.like(run(backup, options), { status: 1, files: { F: new TextEncoder().encode('text\n') } });
  const { files } = run(backup, { ...options, drives: { B: 'disk/' } });
  t.is(new TextDecoder().decode(files['disk/F']), 'text\r\n\x1a');
  t.throws(() => run(backup, { ...options, drives: { 'B:': 'disk' } }), { instanceOf: TypeError });
});

test('real files are used under the directories, and nowhere else', (t) => {
  const folder = scratchFolder(t, { 'in/old': 'one\n', 'out/keep': '' });
  const directories = [join(folder, 'in')];
  t.is(run(COPY, { dialect, directories, args: ['old', 'new'] }).status, 0);
  t.is(fs.readFileSync(join(folder, 'in/new'), 'utf8'), 'one!\n');
  t.is(run(COPY, { dialect, directories, args: ['old', '../out/new'] }).status, 1);
  t.false(fs.existsSync(join(folder, 'out/new')));
  t.is(run(COPY, { dialect, directories: [...directories, folder], args: ['old', '../out/new'] }).status, 0);
});

test('programs that compile as they run work in every dialect that has them', (t) => {
  const files = { 'two.basic': '10 sub "two": x\n20 let x = 2\n30 subend', 'NEXT.beysik': '30 PRINT A+1' };
  t.deepEqual(numbers(run('10 let n$ = "two"\n20 call n$: a\n30 print a\n40 end', { dialect, files })), [2]);
  t.deepEqual(numbers(run('10 x = 5\n20 print expr()', { dialect: 'bas', input: 'x*x+1\n' })), [26]);
  t.deepEqual(numbers(run("10 A=6\n20 FETCH 'NEXT'", { dialect: 'beysik', files })), [7]);
});

test("a script's SAVE goes to the files of the run, and stays inside the directories", (t) => {
  const script = "10 PRINT 1\nSAVE 'BOOK'";
  t.is(text(run(script, { dialect: 'beysik' }).files['BOOK.beysik']), '10 PRINT 1\n');
  const folder = scratchFolder(t, { 'in/keep': '' });
  const directories = [join(folder, 'in')];
  run(script, { dialect: 'beysik', directories });
  t.is(fs.readFileSync(join(folder, 'in/BOOK.beysik'), 'utf8'), '10 PRINT 1\n');
  t.is(run('10 print 1\nsave', { dialect: 'bas', file: '../outside.bas', directories }).status, 1);
  t.deepEqual(fs.readdirSync(folder), ['in']);
});

test('the time limit stops an endless loop, and nothing written is lost', (t) => {
  const source = `5 file #1: "log"\n6 print #1: "kept"\n${ENDLESS}`;
  const result = runtime.run(compile(source, { dialect }).module, { timeLimit: 1 });
  t.like(result, { status: 1, stdout: 'before\n' });
  t.regex(result.stderr, /^Time up/);
  t.is(text(result.files.log), 'kept\n');
});

test('the time limit stops a program that keeps compiling, and the compiler still works', (t) => {
  let n = 0;
  const result = run('10 x = expr()\n20 goto 10', { dialect: 'bas', input: () => `sin(${n++})`, timeLimit: 0.2 });
  t.is(result.status, 1);
  t.regex(result.stderr, /^Time up/);
  t.deepEqual(numbers(run(SUM, { dialect, input: '1,1' })), [2]);
});

test('the memory limit bounds arrays, output and files', (t) => {
  const options = { dialect, memoryLimit: 2 ** 21 };
  const array = (size) => run(`10 dim a(${size})\n20 let a(${size}) = 1\n30 print a(${size})\n40 end`, options);
  t.is(array(100_000).status, 0);
  t.regex(array(300_000).stderr, /^Out of room/);
  const flood = run('10 print "more"\n20 goto 10\n30 end', options);
  t.is(flood.status, 1);
  t.regex(flood.stderr, /^Out of room: .*onOutput/);
  t.true(flood.stdout.startsWith('more\n') && flood.stdout.length <= 2 ** 21);
  const filled = run('10 file #1: "f"\n20 print #1: "more"\n30 goto 20\n40 end', options);
  t.true(filled.status === 1 && filled.files.f.length <= 2 ** 21);
});

test('bad options are refused by name', (t) => {
  const refused = (options, message) => t.throws(() => run(SUM, options), { instanceOf: TypeError, message });
  refused({ timeout: 1 }, /no option "timeout"/);
  for (const timeLimit of [0, -1, NaN, '1', null]) refused({ timeLimit }, /"timeLimit" must be a positive number/);
  refused({ dialect: 'Multics' }, /"dialect" must be one of bas/);
  refused({ files: new Map() }, /"files" must be a plain object/);
  refused({ args: [1] }, /"args"/);
  refused({ files: {}, directories: ['.'] }, /not both/);
  refused({ directories: [join(scratchFolder(t), 'absent')] }, /absent.*is not a folder/);
  refused(null, /options must be a plain object/);
  t.throws(() => compile(undefined), { instanceOf: TypeError, message: /string or a Uint8Array/ });
  t.throws(() => runtime.run(SUM), { instanceOf: TypeError, message: /must be a Uint8Array/ });
});

test('a module that is damaged or foreign is refused', (t) => {
  const { module } = compile(SUM, { dialect });
  t.throws(() => runtime.run(module.subarray(0, 100)), { instanceOf: BasicError, message: /damaged/ });
  t.throws(() => run(module.subarray(0, 8)), { instanceOf: runtime.BasicError, message: /not built by basjit/ });
});

test("the engine's flags are changed only while a program runs", (t) => {
  const before = cachedDataVersionTag();
  let during;
  run(ENDLESS, { dialect, timeLimit: 0.5, onOutput: () => (during ??= cachedDataVersionTag()) });
  t.is(during !== before, parseInt(process.versions.v8) < 14);
  t.is(cachedDataVersionTag(), before);
});

test('onOutput gets what would be collected, for direct lines too', (t) => {
  const [source, pieces] = ['PRINT 1;\nPRINT 2;\nPRINT 3\n', []];
  run(source, { dialect: 'beysik', onOutput: (piece) => pieces.push(piece) });
  t.deepEqual([pieces.join(''), run(source, { dialect: 'beysik' }).stdout], [' 1  2  3\n', ' 1  2  3\n']);
});

test('a built file of direct operators goes on after each error, as a run does', (t) => {
  const source = `A=2\nPRINT A;\n${'PRINT A/0\n'.repeat(5)}B(1)=A\nPRINT B(2)\nPRINT B(1)*3\n`;
  const errors = `${'BAS 010F ERROR IN LINE ****: division by zero\n'.repeat(5)}BAS 0126 ERROR IN LINE ****: the array element has no value: B(2)\n`;
  const expected = { status: 1, stdout: ' 2 \n 6\n', stderr: errors };
  t.like(run(source, { dialect: 'beysik' }), expected);
  for (const optimize of [true, false])
    t.like(runtime.run(compile(source, { dialect: 'beysik', optimize }).module), expected);
});
