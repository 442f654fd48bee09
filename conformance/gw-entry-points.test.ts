/** GW-BASIC through each command and through the API. */
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { compile, run } from 'basjit';
import { MAX_TYPE_TABLES } from '../runtime/abi/limits.js';
import { tokenized } from '../src/dialects/microsoft/gwbasic/testing/save.js';
import { runCli, scratchFolder } from './testing/command.js';
import { buildSource } from './testing/harness.js';
import { runOnWasi } from './testing/plain-wasi.js';

const MENU = '10 COMMON N: INPUT F$: N=N+1\n20 IF F$="" THEN PRINT N: END ELSE CHAIN F$\n';
// 10 COMMON N: N=N*10: CHAIN "menu"
const TENFOLD = tokenized([10, [0xfe, 0x8b], ' N:N', 0xe7, 'N', 0xeb, [0x0f, 10], ':', [0xfe, 0x8c], '"menu"']);
const PROGRAMS = { 'menu.bas': MENU, 'TEN.BAS': TENFOLD };
const [REPLIES, ANSWER] = ['ten\nTen.bas\n\n', '? ? ?  111 \n'];

test('run goes from program to program, beside the first, and caches each', async (t) => {
  const cwd = scratchFolder(t, { 'dos/menu.bas': MENU, 'dos/TEN.BAS': TENFOLD });
  const options = { cwd, input: REPLIES, env: { BASJIT_CACHE_DIR: join(cwd, 'cache') } };
  t.like(await runCli(['run', 'dos/menu.bas'], options), { status: 0, stdout: ANSWER, stderr: '' });
  const again = await runCli(['run', '--timings', 'dos/menu.bas'], options);
  t.is(again.stdout, ANSWER);
  t.regex(again.stderr, /optimize +0\.0 ms/);
  fs.writeFileSync(join(cwd, 'dos/TEN.BAS'), '10 PRINT "changed"');
  t.is((await runCli(['run', 'dos/menu.bas'], options)).stdout, '? changed\n');
});

// This is not a conformance case, since wasmer calls every input a terminal, whose Enter ends the line.
test('after "INPUT;" the cursor is where a piped reply ends', (t) => {
  const source = '10 INPUT;"stay";B$: PRINT POS(0)';
  t.is(run(source, { dialect: 'gwbasic', input: 'abc\n' }).stdout, 'stay?  10 \n');
  t.is(run(source, { dialect: 'gwbasic', input: 'abc\n', echo: true }).stdout, 'stay? abc 10 \n');
});

test('a program may write the one that it goes on to, and a damaged one ends the run by name', async (t) => {
  const writing = (text) => `10 OPEN "O",1,"NEW.BAS": PRINT #1,${text}: CLOSE: RUN "new"`;
  const cwd = scratchFolder(t, { 'good.bas': writing('"10 PRINT 6*7"'), 'bad.bas': writing('CHR$(255)+"xxxxxx"') });
  t.like(await runCli(['run', 'good.bas'], { cwd }), { status: 0, stdout: ' 42 \n' });
  const { status, stderr } = await runCli(['run', 'bad.bas'], { cwd });
  t.is(status, 2);
  t.regex(stderr, /^NEW.BAS: error: This tokenized GW-BASIC file is damaged/);
});

test('build links the files that are named or listed, and says which it cannot', async (t) => {
  const cwd = scratchFolder(t, PROGRAMS);
  t.like(await runCli(['build', 'menu.bas', 'TEN.BAS'], { cwd }), { status: 0, stderr: '' });
  t.like(runOnWasi(t, fs.readFileSync(join(cwd, 'menu.wasm')), { input: REPLIES }), { status: 0, output: ANSWER });
  t.regex((await runCli(['build', 'menu.bas'], { cwd })).stderr, /warning: The name in line 20 is not constant/);
  const { status, stderr } = await runCli(['run', 'menu.wasm'], { cwd, input: REPLIES });
  t.deepEqual([status, stderr], [1, 'File not found in 20: the program was not built into this module\n']);
});

const ASKING = '10 PRINT "top";: INPUT F$: IF F$="" THEN END ELSE RUN F$\n';
const NAMESAKES = {
  'constant names': {
    files: {
      'MENU.BAS': '10 PRINT "top";: INPUT A: IF A THEN RUN "SUB\\MENU"',
      'sub/menu.bas': '10 PRINT "sub": RUN "menu"',
    },
    input: '1\n0\n',
    output: 'top? sub\ntop? ',
  },
  'CHDIR and a bare name': {
    files: {
      'MENU.BAS': '10 PRINT "top";: INPUT A: IF A THEN CHDIR "SUB": RUN "MENU"',
      'sub/menu.bas': '10 PRINT "sub": CHDIR "..": RUN "MENU"',
    },
    input: '1\n0\n',
    output: 'top? sub\ntop? ',
  },
  'names that are typed': {
    files: { 'MENU.BAS': ASKING, 'a/X.BAS': '10 PRINT "a": RUN "MENU"', 'b/X.BAS': '10 PRINT "b": RUN "MENU"' },
    listed: ['a/X.BAS', 'b/X.BAS'],
    input: 'b\\x\nA/X.BAS\na\\..\\b\\x\n\n',
    output: 'top? b\ntop? a\ntop? b\ntop? ',
  },
  'a typed name, where only a constant has linked the file': {
    files: { 'MENU.BAS': ASKING, 'X.BAS': '10 RUN "SUB\\MENU"', 'sub/menu.bas': '10 PRINT "sub"' },
    listed: ['X.BAS'],
    input: 'sub\\menu\n',
    output: 'top? sub\n',
  },
};

for (const [way, { files, listed = [], input, output }] of Object.entries(NAMESAKES)) {
  test(`programs of one name in different folders are told apart by ${way}`, async (t) => {
    const root = scratchFolder(
      t,
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`dos/${name}`, text])),
    );
    const [cwd, expected] = [join(root, 'dos'), { status: 0, stdout: output, stderr: '' }];
    t.like(await runCli(['run', 'MENU.BAS'], { cwd, input }), expected);
    for (const prefix of ['', 'dos/']) {
      const names = ['MENU.BAS', ...listed].map((name) => prefix + name);
      t.like(await runCli(['build', ...names], { cwd: prefix ? root : cwd }), { status: 0, stderr: '' });
      t.like(await runCli(['run', 'MENU.wasm'], { cwd, input }), expected);
    }
  });
}

test('a name that fits none of several namesakes is not found, and build says when it takes the only one', async (t) => {
  const { files, listed } = NAMESAKES['names that are typed'];
  const cwd = scratchFolder(t, { ...files, 'FAR.BAS': '10 RUN "C:\\GAMES\\X"' });
  await runCli(['build', 'MENU.BAS', ...listed], { cwd });
  t.regex((await runCli(['run', 'MENU.wasm'], { cwd, input: 'x\n' })).stderr, /^File not found in 10/);
  t.regex((await runCli(['build', 'FAR.BAS', 'a/X.BAS'], { cwd })).stderr, /the module will run a.X.BAS in its place/);
});

test('a faulty statement is a warning to run, and an error to check', async (t) => {
  const cwd = scratchFolder(t, { 'p.bas': '10 CLS: PRINT 1: END\n20 GOTO 99\n' });
  const [ran, checked] = await Promise.all(['run', 'check'].map((command) => runCli([command, 'p.bas'], { cwd })));
  t.deepEqual([ran.status, ran.stdout, checked.status], [0, ' 1 \n', 2]);
  t.regex(ran.stderr, /^p.bas:2:9: warning: Undefined line number/);
  t.regex(checked.stderr, /^p.bas:2:9: error: Undefined line number/);
});

test('--profile counts the lines of every program, and of handlers', async (t) => {
  const first = '10 ON ERROR GOTO 30: FOR I=1 TO 7\n20 ERROR 5: NEXT: RUN "b"\n30 RESUME NEXT\n';
  const cwd = scratchFolder(t, { 'a.bas': first, 'b.bas': '10 FOR I=1 TO 9: X=I: NEXT' });
  const { stderr } = await runCli(['run', '--profile', 'a.bas'], { cwd });
  t.regex(stderr, /^ +9 .*b.bas: 10 FOR.*\n +7 .*a.bas: 20 ERROR.*\n +7 .*a.bas: 30 RESUME/m);
});

test('the time limit ends a ring of programs, and what was written is kept', async (t) => {
  const cwd = scratchFolder(t, {
    'p.bas': '10 OPEN "O",1,"LOG": PRINT #1,"kept": CHAIN "ring"',
    'ring.bas': '10 CHAIN "ring"',
  });
  const { status, stderr } = await runCli(['run', '--time-limit', '1', 'p.bas'], { cwd });
  t.is(status, 1);
  t.regex(stderr, /Time up/);
  t.is(fs.readFileSync(join(cwd, 'LOG'), 'latin1'), 'kept\r\n\x1a');
});

test('the memory limit is error 7, which a program can trap', (t) => {
  const source = '10 ON ERROR GOTO 30: N=4E7\n20 DIM A(N): PRINT N: END\n30 N=N/10: RESUME\n';
  t.like(run(source, { dialect: 'gwbasic', memoryLimit: 2 ** 25 }), { status: 0, stdout: ' 4000000 \n' });
});

test('--printer adds to its file, in UTF-8, with the control codes', async (t) => {
  const cwd = scratchFolder(t, { 'p.bas': '10 LPRINT "é";CHR$(12): PRINT "screen"', paper: 'before\n' });
  t.like(await runCli(['run', '--printer', 'paper', 'p.bas'], { cwd }), { status: 0, stdout: 'screen\n' });
  t.is(fs.readFileSync(join(cwd, 'paper'), 'utf8'), 'before\né\f\n');
});

test('no statement reaches a file outside the sandbox, and KILL of a link leaves its target', async (t) => {
  const attempts = [
    'OPEN "I",1,"..\\secret"',
    'KILL "..\\secret"',
    'KILL "out\\*.*"',
    'NAME "..\\secret" AS "mine"',
    'NAME "p.bas" AS "out\\p"',
    'MKDIR "..\\new"',
    'RMDIR "..\\empty"',
    'CHDIR ".."',
    'FILES "out\\"',
    'RUN "..\\secret."',
  ];
  const source = `10 ON ERROR GOTO 30\n20 ${attempts.join(': ')}: KILL "link": END\n30 PRINT ERR;: RESUME NEXT\n`;
  const root = scratchFolder(t, { secret: '10 PRINT "secret"', 'in/p.bas': source, 'in/target': '' });
  const cwd = join(root, 'in');
  fs.mkdirSync(join(root, 'empty'));
  fs.symlinkSync(root, join(cwd, 'out'));
  fs.symlinkSync('target', join(cwd, 'link'));
  const { status, stdout } = await runCli(['run', 'p.bas'], { cwd });
  t.deepEqual([status, stdout.match(/\S+/g)], [0, attempts.map(() => '75')]);
  t.deepEqual(
    [root, cwd].map((folder) => fs.readdirSync(folder).sort()),
    [
      ['empty', 'in', 'secret'],
      ['out', 'p.bas', 'target'],
    ],
  );
});

test('a name is found in any case among many files', (t) => {
  const files = Object.fromEntries(Array.from({ length: 900 }, (_, number) => [`Data${number}.txt`, String(number)]));
  const source = '10 OPEN "I",1,"DATA99.TXT": INPUT #1,A: PRINT A: CLOSE: KILL "DATA*.*"';
  t.like(run(source, { dialect: 'gwbasic', files }), { stdout: ' 99 \n', files: {} });
  const env = { BASJIT_DRIVE_C: '.' };
  const { output, folder } = runOnWasi(t, compile(source, { dialect: 'gwbasic' }).module, { files, env });
  t.deepEqual([output, fs.readdirSync(folder)], [' 99 \n', []]);
});

test('the API runs and links programs from files in memory, and gives back the bytes of data', (t) => {
  t.like(run(MENU, { file: 'menu.bas', files: PROGRAMS, input: REPLIES }), { status: 0, stdout: ANSWER });
  const { module, dialect } = compile('10 COMMON N: N=4: CHAIN "ten"', { files: PROGRAMS });
  t.deepEqual([dialect, run(module, { input: '\n' }).stdout], ['gwbasic', '?  41 \n']);
  const { files } = run('10 OPEN "O",1,"a": PRINT #1,"é";MKS$(-10);: CLOSE: NAME "A" AS "b"');
  t.deepEqual(files, { b: Uint8Array.of(0x82, 0, 0, 0xa0, 0x84, 0x1a) });
});

test('a program has only the parts of the library that it uses', (t) => {
  const { bytes, program } = buildSource('10 FOR I=1 TO 3: PRINT I: NEXT', { dialect: 'gwbasic' });
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(bytes)).map(({ name }) => name);
  t.false(imports.some((name) => name.startsWith('path_')));
  t.false(program.unwinds);
});

test('DEFINT and its kin may combine in many ways, but not in too many', (t) => {
  const source = (count) =>
    Array.from({ length: count }, (_, at) => `${at + 1} IF RND<2 THEN DEFINT ${'ABCDEFGHIJK'[at]}\n`).join('');
  const most = Math.log2(MAX_TYPE_TABLES);
  t.is(run(`${source(most)}99 A=1.5: H=2.5: PRINT A;H`, { dialect: 'gwbasic' }).stdout, ' 2  3 \n');
  t.like(compile(source(most + 2), { dialect: 'gwbasic' }).diagnostics[0], { code: 'too-complex', severity: 'error' });
});
