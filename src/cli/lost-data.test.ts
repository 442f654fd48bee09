/** What must survive other names, other runs, signals and careless options, on real files. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { CLI, runCli, scratchFolder, startCli } from '../../conformance/testing/command.js';
import { numericFile } from '../../runtime/library/dartmouth/files/testing/random-file.js';
import { until } from '../node/testing/waiting.js';

const textOf = (folder, name) => fs.readFileSync(join(folder, name), 'utf8');

function start(t, cwd, ...args) {
  const started = startCli(['run', ...args], { cwd });
  t.teardown(() => started.child.kill('SIGKILL'));
  return started;
}

test('a file that is open under its name and two links loses nothing', async (t) => {
  const source = `10 file #1: "f" \\ file #2: "soft" \\ file #3: "hard"
20 for i = 1 to 6 \\ print #mod(i, 3) + 1: str$(10 ^ (6 - i)) \\ next i`;
  const cwd = scratchFolder(t, { 'p.basic': source, f: '' });
  fs.symlinkSync('f', join(cwd, 'soft'));
  fs.linkSync(join(cwd, 'f'), join(cwd, 'hard'));
  t.like(await runCli(['run', 'p.basic'], { cwd }), { status: 0, stderr: '' });
  t.is(textOf(cwd, 'f'), ' 100000\n 10000\n 1000\n 100\n 10\n 1\n');
});

for (const signal of ['SIGTERM', 'SIGHUP', 'SIGKILL']) {
  for (const last of signal === 'SIGKILL' ? ['input x'] : ['input x', 'goto 40']) {
    test(`${signal} during "${last}" leaves what was written`, async (t) => {
      const source = `10 file #1: "text" \\ file #2: "numbers" \\ file #3: ":error_output"
20 scratch #1 \\ print #1: "kept" \\ write #2: 4, 5
30 print #3: "ready"
40 ${last}`;
      const cwd = scratchFolder(t, { 'p.basic': source, text: 'old\n' });
      const { child, written, ended } = start(t, cwd, 'p.basic');
      await until(() => written.stderr);
      // Nothing can be done after SIGKILL, so the files must be whole while the program waits.
      if (signal === 'SIGKILL')
        await until(() => written.stdout && fs.readFileSync(join(cwd, 'numbers')).equals(numericFile([4, 5])));
      child.kill(signal);
      t.like(await ended, { signal, stderr: 'ready\n' });
      t.is(textOf(cwd, 'text'), 'kept\n');
      t.deepEqual(fs.readFileSync(join(cwd, 'numbers')), numericFile([4, 5]));
    });
  }
}

test('a signal in the midst of printing leaves each line once', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': '10 file #1: "f"\n20 n = n + 1 \\ print #1: n \\ goto 20', f: '' });
  const { child, ended } = start(t, cwd, 'p.basic');
  await until(() => fs.statSync(join(cwd, 'f')).size > 100_000);
  child.kill('SIGTERM');
  await ended;
  const numbers = textOf(cwd, 'f').trim().split(/\s+/).map(Number).slice(0, -1);
  t.is(
    numbers.findIndex((number, at) => number !== at + 1),
    -1,
  );
});

test('two runs that append to one file keep all their lines, whole', async (t) => {
  const source = `10 file #1: "log" \\ print #1: arg$(1); 0 \\ input x
20 for i = 1 to 20000 \\ print #1: arg$(1); i \\ next i`;
  const cwd = scratchFolder(t, { 'p.basic': source, log: 'first\n' });
  const runs = ['a', 'bbb'].map((name) => start(t, cwd, 'p.basic', name));
  await until(() => runs.every(({ written }) => written.stdout));
  for (const { child } of runs) child.stdin.end('1\n');
  for (const { ended } of runs) t.like(await ended, { status: 0, stderr: '' });
  const lines = textOf(cwd, 'log').trimEnd().split(/ *\n/);
  t.is(lines.length, 1 + 2 * 20001);
  for (const name of ['a', 'bbb']) {
    const own = lines.filter((line) => line.startsWith(`${name} `));
    t.is(own.filter((line, at) => line === `${name} ${at}`).length, 20001);
  }
});

for (const [change, flag, left] of [
  ['lengthened', 'a', 'first line\nother\nlast\n'],
  ['shortened', 'w', 'other\nlast\n'],
]) {
  test(`printing goes on at the end of a file that another run has ${change}, after "if end" has seen that`, async (t) => {
    const source = `10 file #1: "f" \\ print #1: "first line" \\ input x
20 if end #1 then 30
30 print #1: "last" \\ if more #1 then 50
40 print "at its end"
50 end`;
    const cwd = scratchFolder(t, { 'p.basic': source, f: '' });
    const { child, ended } = start(t, cwd, 'p.basic');
    await until(() => textOf(cwd, 'f'));
    fs.writeFileSync(join(cwd, 'f'), 'other\n', { flag });
    child.stdin.end('1\n');
    t.like(await ended, { status: 0, stdout: '? at its end\n', stderr: '' });
    t.is(textOf(cwd, 'f'), left);
  });
}

test('a named pipe is read to its end, however late its writer comes, and can be printed to', async (t) => {
  const source = `10 file #1: "in" \\ file #2: "out" \\ file #3: ":error_output" \\ print #3: "ready"
20 if end #1 then 40
30 input #1: x \\ s = s + x \\ goto 20
40 reset #1 \\ input #1: x \\ print #2: s; x`;
  const cwd = scratchFolder(t, { 'p.basic': source });
  execFileSync('mkfifo', ['in', 'out'], { cwd });
  const { written, ended } = start(t, cwd, 'p.basic');
  await until(() => written.stderr);
  await setTimeout(100);
  const partner = spawn('sh', ['-c', '(seq 7000; sleep .1; seq 7001 9000) >in; sleep .1; cat out >result'], { cwd });
  t.teardown(() => partner.kill());
  t.like(await ended, { status: 0, stderr: 'ready\n' });
  await until(() => partner.exitCode !== null);
  t.is(textOf(cwd, 'result'), ` ${(9000 * 9001) / 2}  1 \n`);
});

test('output is sent before each wait for a named pipe', async (t) => {
  const source = `10 file #1: "in" \\ file #2: "out" \\ input a \\ input b
20 linput #1: a$ \\ print a$
30 linput #1: b$ \\ print b$
40 print #2: a + b`;
  const cwd = scratchFolder(t, { 'p.basic': source });
  execFileSync('mkfifo', ['in', 'out'], { cwd });
  const { child, written, ended } = start(t, cwd, 'p.basic');
  child.stdin.end('1\n2\n');
  await until(() => written.stdout === '? ? ');
  const partner = spawn('sh', ['-c', '(echo one; read go; echo two) >in; read go; cat out >result'], { cwd });
  t.teardown(() => partner.kill());
  for (const word of ['one', 'two']) {
    await until(() => written.stdout.endsWith(`${word}\n`));
    partner.stdin.write('\n');
  }
  t.like(await ended, { status: 0, stdout: '? ? one\ntwo\n', stderr: '' });
  await until(() => partner.exitCode !== null);
  t.is(textOf(cwd, 'result'), ' 3 \n');
});

test('the time limit ends a wait for a named pipe', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': '10 file #1: "in"\n20 input #1: x' });
  execFileSync('mkfifo', ['in'], { cwd });
  t.regex((await runCli(['run', '--time-limit', '0.5', 'p.basic'], { cwd })).stderr, /Time up.* line 20\n/);
});

test('no picture and no printer may be the source, under any name', async (t) => {
  const sources = { 'pic.bas': '10 draw 1 1 1\n', 'p.beysik': 'SELECT PRINT\nLIST\n' };
  const cwd = scratchFolder(t, sources);
  fs.symlinkSync('pic.bas', join(cwd, 'link'));
  for (const args of [
    ['run', '--display', 'pic.bas', 'pic.bas'],
    ['repl', '--display', 'link', 'pic.bas'],
    ['run', '--printer', './p.beysik', 'p.beysik'],
  ]) {
    const { status, stderr } = await runCli(args, { cwd });
    t.is(status, 2);
    t.regex(stderr, /would replace the source/);
  }
  for (const [name, text] of Object.entries(sources)) t.is(textOf(cwd, name), text);
});

test('a read-only book or program is not replaced', async (t) => {
  const old = { 'B.beysik': '10 PRINT 1\n', 'p.bas': '10 print 1\n' };
  const cwd = scratchFolder(t, old);
  for (const name of Object.keys(old)) fs.chmodSync(join(cwd, name), 0o444);
  t.regex(
    (await runCli(['repl', '--dialect', 'beysik'], { cwd, input: "20 PRINT 2\nSAVE 'B'\n" })).stderr,
    /^BAS 0019.*permission denied/,
  );
  t.regex((await runCli(['repl', 'p.bas'], { cwd, input: '20 done\nsave\n' })).stderr, /permission denied/);
  for (const [name, text] of Object.entries(old)) t.is(textOf(cwd, name), text);
});

test('a file in a folder that does not exist is explained', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': '10 file #1: "nowhere/f"\n20 print #1: "x"' });
  const { stderr } = await runCli(['run', 'p.basic'], { cwd });
  t.is(stderr, 'File "nowhere/f": Could not open file in 20: its folder does not exist\n');
});

test('SIGTERM leaves what was written under a cap on address space too', async (t) => {
  const source = '10 file #1: "f" \\ file #2: ":error_output" \\ print #1: "kept" \\ print #2: "ready"\n20 goto 20';
  const cwd = scratchFolder(t, { 'p.basic': source });
  const command = [process.execPath, CLI, 'run', '--no-cache', '--time-limit', '60', 'p.basic'];
  const child = spawn('sh', ['-c', 'ulimit -v 4000000; exec "$@"', 'sh', ...command], { cwd });
  await once(child.stderr, 'data');
  child.kill('SIGTERM');
  await once(child, 'close');
  t.is(textOf(cwd, 'f'), 'kept\n');
});
