import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder, startCli } from '../../../conformance/testing/command.js';

const typed = (...lines) => lines.map((line) => `${line}\n`).join('');

test('on a pipe there is no banner and no prompt, and no error loses the program', async (t) => {
  const mistakes = ['10 PRINT (', 'GOTO 10', "LOAD 'NONE'", "FETCH 'NONE'", 'RENUMBER 0', 'PRINT 1/0', 'RUN'];
  const input = typed('10 PRINT 6*A', ...mistakes, 'A=7', 'CONTINUE', 'LIST');
  const { status, stdout, stderr } = await runCli(['repl', '--dialect', 'beysik'], { input, cwd: scratchFolder(t) });
  t.is(stdout, ' 42\n10 PRINT 6*A\n');
  t.deepEqual(stderr.match(/(?<=^BAS )\w+/gm), ['000A', '001B', '0018', '0018', '001D', '010F', '0111']);
  t.is(status, 0);
});

test('a file chooses the dialect and is read before the pipe, until its first error in bas', async (t) => {
  const cwd = scratchFolder(t, { 'half.bas': typed('10 return arg(1)/2', 'x=y', 'print "dropped"') });
  const { stdout, stderr } = await runCli(['repl', 'half.bas'], { input: '10(5)', cwd });
  t.deepEqual([stdout, stderr], ['2.5\n', 'used before set: y\n']);
});

test('SIGINT stops a program whose lines come from a pipe', async (t) => {
  const { child, ended } = startCli(['repl', '--dialect', 'beysik']);
  child.stdin.write(typed('10 A=3', "20 PRINT 'GO'", '30 GOTO 30', 'RUN'));
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  child.stdin.end(typed('30 PRINT A', 'CONTINUE'));
  t.like(await ended, { status: 0, stdout: 'GO\n 3\n' });
  t.regex((await ended).stderr, /^INTERRUPTED AT 30\nThe program was not saved.*\n$/);
});

test('a closed pipe ends the session with no error', async (t) => {
  const { child, ended } = startCli(['repl', '--dialect', 'beysik']);
  child.stdin.write(typed('10 PRINT 1;', '20 GOTO 10', 'RUN'));
  await once(child.stdout, 'data');
  child.stdout.destroy();
  t.like(await ended, { status: 0 });
  t.regex((await ended).stderr, /^The program was not saved.*\n$/);
});

test('books are sought in the library and then in the system library, and saved only in the first', async (t) => {
  const files = { 'own/A.beysik': '10 PRINT 1', 'system/A.beysik': '10 PRINT 2', 'system/B.beysik': '20 PRINT 3' };
  const cwd = scratchFolder(t, files);
  const input = typed("LOAD 'A'", "LOAD P 'b'", 'RUN', "SAVE 'B'");
  const { stdout } = await runCli(['repl', '--dialect', 'beysik', '--library', 'own', '--system-library', 'system'], {
    input,
    cwd,
  });
  t.is(stdout, ' 1\n 3\n');
  t.is(readFileSync(join(cwd, 'own/B.beysik'), 'utf8'), typed('10 PRINT 1', '20 PRINT 3'));
  t.is(readFileSync(join(cwd, 'system/B.beysik'), 'utf8'), '20 PRINT 3');
  t.deepEqual(readdirSync(join(cwd, 'own')), ['A.beysik', 'B.beysik']);
});

test('SAVE does not follow a link out of the folders that are allowed', async (t) => {
  const root = scratchFolder(t, { 'other.txt': 'kept', 'own/A.beysik': '' });
  symlinkSync('../other.txt', join(root, 'own/B.beysik'));
  const { stderr } = await runCli(['repl', '--dialect', 'beysik'], {
    input: typed('10 STOP', "SAVE 'B'"),
    cwd: join(root, 'own'),
  });
  t.regex(stderr, /^BAS 0019 .*--dir/);
  t.is(readFileSync(join(root, 'other.txt'), 'utf8'), 'kept');
});

test('SELECT PRINT copies output until STOP or a direct operator', async (t) => {
  const cwd = scratchFolder(t);
  const first = ['10 PRINT 1', '20 STOP', 'SELECT PRINT', 'LIST 10', 'RUN', 'LIST 20'];
  const input = typed(...first, 'SELECT PRINT', 'LIST 20', 'PRINT 2', 'LIST');
  await runCli(['repl', '--dialect', 'beysik', '--printer', 'paper.txt'], { input, cwd });
  t.is(readFileSync(join(cwd, 'paper.txt'), 'utf8'), typed('10 PRINT 1', ' 1', 'STOP AT 20', '20 STOP'));
});

test('a printer that cannot be written is error 001F, once', async (t) => {
  const input = typed('10 PRINT 1', 'SELECT PRINT', 'RUN');
  const { stdout, stderr } = await runCli(['repl', '--dialect', 'beysik', '--printer', 'no/paper.txt'], {
    input,
    cwd: scratchFolder(t),
  });
  t.is(stdout, ' 1\n');
  t.regex(
    stderr,
    /^BAS 001F ERROR IN LINE \*{4}: the printer's file cannot be written: .*\nThe program was not saved.*\n$/,
  );
});

test('bas draws on the file that --display names, and on none if it never draws', async (t) => {
  const cwd = scratchFolder(t);
  await runCli(['repl', '--dialect', 'bas'], { input: typed('erase', 'draw 1 1 0'), cwd });
  t.deepEqual(readdirSync(cwd), []);
  await runCli(['repl', '--dialect', 'bas', '--display', 'p.svg'], { input: typed('display "</text>"'), cwd });
  t.regex(readFileSync(join(cwd, 'p.svg'), 'utf8'), />&lt;\/text&gt;<\/text>\n<\/g><\/svg>\n$/);
});

for (const dialect of ['beysik', 'bas', 'gwbasic', 'multics', 'ecma55']) {
  test(`help, quit and exit work in ${dialect}`, async (t) => {
    for (const word of ['quit', ' EXIT ']) {
      const { status, stdout, stderr } = await runCli(['repl', '--dialect', dialect], {
        input: typed('help', word, 'print 77'),
      });
      t.deepEqual([status, stderr], [0, '']);
      t.regex(stdout, /\blist\b.*To leave, type quit[^7]*$/is);
    }
  });
}

test('in bas, exit is a variable once it has been given a value', async (t) => {
  const { stdout } = await runCli(['repl', '--dialect', 'bas'], { input: typed('exit=5', 'exit', 'print 6') });
  t.is(stdout, '5\n6\n');
});

test('a file chooses GW-BASIC, and SAVE replaces it whole', async (t) => {
  const cwd = scratchFolder(t, { 'dir/p.bas': typed('10 WHILE N<3: N=N+1: WEND: PRINT N') });
  const { stdout, stderr } = await runCli(['repl', 'dir/p.bas'], { input: typed('RUN', 'RENUM 100', 'SAVE'), cwd });
  t.deepEqual([stdout, stderr], [' 3 \n', '']);
  t.is(readFileSync(join(cwd, 'dir/p.bas'), 'utf8'), typed('100 WHILE N<3: N=N+1: WEND: PRINT N'));
  t.deepEqual(readdirSync(join(cwd, 'dir')), ['p.bas']);
});

test('LOAD and SAVE stay in the folders that are allowed', async (t) => {
  const root = scratchFolder(t, { 'p.bas': '10 END\n', 'own/empty': '' });
  const input = typed('LOAD "../p.bas"', '10 STOP', 'SAVE "../p.bas"');
  const { stderr } = await runCli(['repl', '--dialect', 'gwbasic'], { input, cwd: join(root, 'own') });
  t.regex(stderr, /^.* cannot be read: .*--dir.*\n.* cannot be written: .*--dir.*\nThe program was not saved.*\n$/);
  t.is(readFileSync(join(root, 'p.bas'), 'utf8'), '10 END\n');
});

test('with no file, a session is in GW-BASIC', async (t) => {
  const result = await runCli(['repl'], { input: typed('FOR I=1 TO 3: PRINT I;: NEXT: PRINT'), cwd: scratchFolder(t) });
  t.like(result, { status: 0, stdout: ' 1  2  3 \n', stderr: '' });
});
