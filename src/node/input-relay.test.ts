/** A program that writes files runs in a thread, and gets standard input through the main one. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CLI, runCli, scratchFolder } from '../../conformance/testing/command.js';
import { Key, openTerminal } from './testing/pseudo-terminal.js';

const RUN = ['run', '--no-cache', '--dialect', 'gwbasic', 'p.bas'];
const folderWith = (t, source) => scratchFolder(t, { 'p.bas': `1 OPEN "O",1,"D": PRINT #1,""\n${source}` });

test('a long input comes whole and in order, from a pipe or from a file', async (t) => {
  const cwd = folderWith(t, '10 FOR I=1 TO 50000: INPUT N: IF N<>I THEN STOP\n20 NEXT: PRINT "ALL": INPUT N');
  const input = Array.from({ length: 50_000 }, (_, at) => `${at + 1}\n`).join('');
  fs.writeFileSync(join(cwd, 'input'), input);
  const fd = fs.openSync(join(cwd, 'input'));
  t.teardown(() => fs.closeSync(fd));
  const fromFile = spawnSync(process.execPath, [CLI, ...RUN], { cwd, stdio: [fd], encoding: 'utf8' });
  for (const { stdout, stderr } of [await runCli(RUN, { cwd, input }), fromFile]) {
    t.regex(stdout.slice(-20), /ALL/);
    t.regex(stderr, /^Input past end in 20/);
  }
});

test('INKEY$, after its first empty answer, finds what a pipe already holds', async (t) => {
  const cwd = folderWith(t, '10 PRINT INKEY$;INKEY$');
  t.is((await runCli(RUN, { cwd, input: 'A' })).stdout, 'A\n');
});

test('Ctrl-D ends the input of a terminal', async (t) => {
  const { until, press, ended } = openTerminal(t, RUN, { cwd: folderWith(t, '10 INPUT "FIRST";A') });
  await until(/FIRST/);
  press(Key.endOfInput);
  await until(/Input past end in 10/);
  t.is(await ended, 1);
});
