/** Keys, Ctrl-C and the closing of the window, under `testing/as-windows.ts`. */
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { scratchFolder, startCli } from '../../conformance/testing/command.js';
import { Key, openTerminal } from './testing/pseudo-terminal.js';
import { preloading, until } from './testing/waiting.js';

const nodeOptions = preloading('as-windows.js');
const WRITE = '10 OPEN "O",1,"D": PRINT #1,"KEPT"';
const dataIn = (cwd) => fs.readFileSync(join(cwd, 'D'), 'utf8');

function onConsole(t, source, command = 'run') {
  const cwd = scratchFolder(t, { 'p.bas': source });
  return { ...openTerminal(t, [command, '--dialect', 'gwbasic', 'p.bas'], { nodeOptions, cwd }), cwd };
}

function onPipe(t, source, ...options) {
  const cwd = scratchFolder(t, { 'p.bas': source });
  const started = startCli(['run', '--dialect', 'gwbasic', ...options, 'p.bas'], { nodeOptions, cwd });
  t.teardown(() => started.child.kill('SIGKILL'));
  return { ...started, cwd };
}

const POLLING = `10 FOR I=1 TO 3: N=N+LEN(INKEY$): NEXT: PRINT "NONE";N
20 K$=INKEY$: IF K$="" THEN 20 ELSE PRINT "KEY";ASC(RIGHT$(K$,1))`;

test.serial('INKEY$ does not wait at a console, and a line can be read after it', async (t) => {
  const { until, press, ended } = onConsole(t, `${POLLING}\n30 INPUT A$: PRINT "<";A$;">"`);
  await until(/NONE 0/);
  press(Key.up);
  await until(/KEY 72 \n\? /);
  press('é\r');
  await until(/<é>/);
  t.is(await ended, 0);
});

test.serial('INKEY$ does not wait for a pipe', async (t) => {
  const { child, written, ended } = onPipe(t, POLLING);
  await until(() => written.stdout.includes('NONE 0'));
  child.stdin.write('A');
  t.regex((await ended).stdout, /KEY 65/);
});

test.serial("Ctrl-Z at the start of a line ends a console's input", async (t) => {
  const { until, press } = onConsole(t, '10 INPUT "GO";A$');
  await until(/GO/);
  // Ctrl-V has this terminal take it for a character, as a console does.
  press('\x16\x1a\r');
  t.regex(await until(/ in 10/), /Input past end/);
});

test.serial('the time limit ends a wait for a reply', async (t) => {
  t.regex((await onPipe(t, '10 INPUT A', '--time-limit', '0.5').ended).stderr, /Time up/);
});

const BUSY = {
  'a loop that reads keys': 'K$=INKEY$: PRINT "GO": WHILE INKEY$="": WEND',
  'a loop that calls nothing, after a key was asked for': 'CLS: K$=INKEY$: PRINT "GO": WHILE 1: WEND',
  'a wait for a reply': 'INPUT "GO";A',
};

for (const [moment, rest] of Object.entries(BUSY)) {
  /** By then a console that is no longer asked for keys has left raw mode. */
  async function interrupt({ until, press }) {
    await until(/GO/);
    await setTimeout(1000);
    press(Key.interrupt);
  }

  test.serial(`Ctrl-C in ${moment} leaves what was written`, async (t) => {
    const terminal = onConsole(t, `${WRITE}: ${rest}`);
    await interrupt(terminal);
    t.is(await terminal.ended, 130);
    t.regex(dataIn(terminal.cwd), /^KEPT\r\n/);
  });

  test.serial(`Ctrl-C in ${moment} leaves direct mode its session`, async (t) => {
    const terminal = onConsole(t, `10 X=42: ${rest}`, 'repl');
    await terminal.prompt();
    terminal.press('RUN\r');
    await interrupt(terminal);
    t.regex(await terminal.prompt(), /Break in 10/);
    t.is(await terminal.enter('PRINT X'), ' 42 ');
  });
}

for (const [moment, rest] of Object.entries({
  'writes to a file': 'FOR I=1 TO 1E7: PRINT #1,I: NEXT: STOP',
  'reads keys': 'WHILE INKEY$="": WEND',
  'waits for a reply': 'INPUT A',
})) {
  test.serial(`closing the window while a program ${moment} leaves its file closed`, async (t) => {
    const { child, written, ended, cwd } = onPipe(t, `${WRITE}: PRINT "GO": ${rest}`);
    await until(() => written.stdout.includes('GO') || (fs.existsSync(join(cwd, 'D')) && dataIn(cwd).length > 1000));
    child.kill('SIGHUP');
    t.like(await ended, { status: 129, stderr: '' });
    const data = dataIn(cwd);
    t.deepEqual([data.slice(0, 6), data.at(-1)], ['KEPT\r\n', '\x1a']);
  });
}
