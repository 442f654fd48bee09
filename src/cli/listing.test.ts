import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CLI, runCli, scratchFolder } from '../../conformance/testing/command.js';
import { tokenized } from '../dialects/microsoft/gwbasic/testing/save.js';
import { openTerminal } from '../node/testing/pseudo-terminal.js';

const [OLD, NEW] = ['1 goto 2\r\n2 end', '10 goto 20\r\n20 end'];
const PRINT = 0x91;
const nodeOptions = ['--import', new URL('../node/testing/no-binaryen.js', import.meta.url).href];

test.serial('renumber replaces the file behind a link, keeps its mode, and needs no Binaryen', async (t) => {
  const cwd = scratchFolder(t, { 'real.basic': OLD });
  const [real, link] = ['real.basic', 'link.basic'].map((name) => join(cwd, name));
  fs.chmodSync(real, 0o750);
  fs.symlinkSync('real.basic', link);
  t.like(await runCli(['renumber', 'link.basic'], { cwd, nodeOptions }), { status: 0, stdout: '', stderr: '' });
  t.is(fs.readFileSync(real, 'utf8'), NEW);
  t.is(fs.statSync(real).mode & 0o777, 0o750);
  t.true(fs.lstatSync(link).isSymbolicLink());
});

test.serial('renumber writes elsewhere with -o, and prints what it reads from standard input', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': OLD });
  await runCli(['renumber', 'p.basic', '-o', 'q.basic'], { cwd });
  t.is(fs.readFileSync(join(cwd, 'q.basic'), 'utf8'), NEW);
  const printed = await runCli(['renumber', 'p.basic', '-o', '-', '--start', '5', '--step', '2'], { cwd });
  t.is(printed.stdout, '5 goto 7\r\n7 end');
  t.like(await runCli(['renumber', '-'], { cwd, input: OLD }), { status: 0, stdout: NEW, stderr: '' });
  t.is(fs.readFileSync(join(cwd, 'p.basic'), 'utf8'), OLD);
});

test.serial('a refusal names the line, and writes nothing', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': '1 goto 3\n' });
  const { status, stderr } = await runCli(['renumber', 'p.basic'], { cwd });
  t.is(status, 2);
  t.regex(stderr, /^p.basic:1:8: error: Line 1 refers to line 3[^]*"p.basic" is not renumbered\n$/);
  t.is(fs.readFileSync(join(cwd, 'p.basic'), 'utf8'), '1 goto 3\n');
  t.regex((await runCli(['renumber', 'p.basic', '--step', '0'], { cwd })).stderr, /--step takes a whole number from 1/);
});

test.serial('list needs no Binaryen, and says so if a file that it fills will need its dialect named', async (t) => {
  const cwd = scratchFolder(t, { 'p.bas': tokenized([10, PRINT, ...Buffer.from(' "A""B"')]) });
  t.like(await runCli(['list', 'p.bas'], { cwd, nodeOptions }), { status: 0, stdout: '10 PRINT "A""B"\n', stderr: '' });
  const output = fs.openSync(join(cwd, 'text.bas'), 'w');
  const { stderr } = spawnSync(process.execPath, [CLI, 'list', 'p.bas'], { cwd, stdio: ['ignore', output, 'pipe'] });
  fs.closeSync(output);
  t.regex(stderr.toString(), /make its first line "REM basjit: gwbasic"/);
});

test.serial("a terminal is sent none of a program's control codes", async (t) => {
  const folder = scratchFolder(t, { 'p.basic': '1 print "\x1b[2Ja"\n' });
  for (const [args, shown] of [
    [['list'], '1 print "\ufffd[2Ja"\n'],
    [['renumber', '-o', '-'], '10 print "\ufffd[2Ja"\n'],
  ])
    t.is(await openTerminal(t, [...args, join(folder, 'p.basic')]).until(/\n/), shown);
});

test.serial('run reads a program from standard input, caches it, and leaves INPUT nothing', async (t) => {
  const cwd = scratchFolder(t);
  const run = (input) =>
    runCli(['run', '-', '--timings'], { cwd, input, env: { BASJIT_CACHE_DIR: join(cwd, 'cache') } });
  t.like(await run('10 print 6 * 7\n'), { status: 0, stdout: ' 42 \n' });
  t.regex((await run('10 print 6 * 7\n')).stderr, /hit/);
  // One that writes files starts again in a thread.
  const { status, stderr } = await run('10 OPEN "O",1,"OUT":PRINT #1,"A":CLOSE:INPUT X\n');
  t.is(status, 1);
  t.regex(stderr, /Input past end/);
  t.regex(fs.readFileSync(join(cwd, 'OUT'), 'utf8'), /^A/);
});

test.serial('check reads standard input too', async (t) => {
  const { status, stderr } = await runCli(['check', '-', '--dialect', 'multics'], { input: '10 next i\n' });
  t.is(status, 2);
  t.regex(stderr, /^stdin:1:9: error/);
});
