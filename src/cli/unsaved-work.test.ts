/** Questions on a real terminal, and copies in a real state folder. */
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder, startCli } from '../../conformance/testing/command.js';
import { run } from '../index.js';
import { Key, openTerminal } from '../node/testing/pseudo-terminal.js';
import { until } from '../node/testing/waiting.js';

const REPL = ['repl', '--dialect', 'gwbasic'];

/** A working folder and a state folder, and what copies that has. */
function home(t, files) {
  const [cwd, state] = [scratchFolder(t, files), scratchFolder(t)];
  const folder = join(state, 'copies');
  const names = () => (fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => /\.\D+$/.test(name)) : []);
  const copies = () => names().map((name) => fs.readFileSync(join(folder, name), 'utf8'));
  return { options: { cwd, env: { BASJIT_STATE_DIR: state } }, cwd, folder, copies };
}

async function sitDown(t, options, ...lines) {
  const terminal = openTerminal(t, REPL, options);
  await terminal.prompt();
  for (const line of lines) await terminal.enter(line);
  return terminal;
}

test.serial('on a pipe, the copy that is named can be opened, and the current folder stays clean', async (t) => {
  const { options, cwd, copies } = home(t);
  const typed = () => runCli(REPL, { ...options, input: '10 WHILE 0: WEND\n' });
  const { status, stderr } = await typed();
  t.is(status, 0);
  const [, copy] = /kept as (.*untitled-\w+\.bas)\n$/.exec(stderr);
  t.like(await runCli(['repl', copy], { ...options, input: 'LIST\n' }), { stdout: '10 WHILE 0: WEND\n', stderr: '' });
  t.is((await typed()).stderr, stderr);
  t.deepEqual([copies().length, fs.readdirSync(cwd)], [1, []]);
});

test.serial('if no copy can be kept, the lines are listed and no file is replaced', async (t) => {
  const cwd = scratchFolder(t, { 'b.bas': '10 REM\n', state: 'no folder' });
  const env = { BASJIT_STATE_DIR: join(cwd, 'state') };
  const { stderr } = await runCli(REPL, { cwd, env, input: '20 END\nSAVE "b"\n' });
  t.regex(stderr, /^"b.bas" cannot be written: .*no copy of it can be kept.*\n.*no copy can be kept.*\n20 END\n$/);
  t.is(fs.readFileSync(join(cwd, 'b.bas'), 'utf8'), '10 REM\n');
});

test.serial('a terminal is asked, and no copy is kept of what it gives up', async (t) => {
  const { options, cwd, copies } = home(t, { 'b.bas': '10 CLS: PRINT "THEIRS"\n' });
  const { provoke, enter, press, prompt, leave } = await sitDown(t, options, '10 CLS: CHAIN "b"');
  t.regex(await provoke('SAVE "b"\r'), /"b.bas" is not the file that this program came from. Replace it\?/);
  t.is(await enter(''), 'Cancelled');
  t.regex(await provoke(Key.endOfInput), /not saved. Leave all the same\?/);
  t.is(await enter('n'), 'Cancelled');
  await provoke('NEW\r');
  press(Key.interrupt);
  await prompt();
  t.is(await enter('LIST'), '10 CLS: CHAIN "b"');
  t.regex(await provoke('RUN\r'), /not saved. Drop them\?/);
  t.regex(await enter('Y'), /THEIRS/);
  await enter('20 END');
  t.is(await leave('SYSTEM\r'), 0);
  t.deepEqual([copies(), fs.readFileSync(join(cwd, 'b.bas'), 'utf8')], [[], '10 CLS: PRINT "THEIRS"\n']);
});

test.serial('neither a pasted line nor Ctrl-D is taken for an answer', async (t) => {
  const { options, copies } = home(t);
  const terminal = await sitDown(t, options, '10 REM ONE');
  terminal.press('NEW\r20 REM TWO\rPRINT 6*7\r');
  await terminal.until(/kept as[^]* 42 \n> $/);
  await terminal.provoke(Key.endOfInput);
  terminal.press(Key.endOfInput);
  t.is(await terminal.ended, 0);
  t.deepEqual(copies().sort(), ['10 REM ONE\n', '20 REM TWO\n']);
});

for (const [moment, last] of Object.entries({
  'at the prompt': 'PRINT "GO"',
  'in a loop': 'PRINT "GO": WHILE 1: WEND',
  'at INPUT': 'INPUT "GO";A',
  'in a wait for a key': 'CLS: PRINT "GO": WHILE INKEY$="": WEND',
})) {
  test.serial(`a terminal that is closed ${moment} leaves a copy, of which the next session tells`, async (t) => {
    const { options, cwd, folder, copies } = home(t);
    const line = `10 OPEN "O",1,"D": PRINT #1,"KEPT": ${last}: STOP`;
    const terminal = await sitDown(t, options, line);
    terminal.press('RUN\r');
    await terminal.until(/GO/);
    terminal.hangUp();
    await until(() => fs.existsSync(join(folder, 'unannounced')));
    t.deepEqual(copies(), [`${line}\n`]);
    t.regex(fs.readFileSync(join(cwd, 'D'), 'utf8'), /^KEPT\r\n/);
    t.regex(await openTerminal(t, REPL, options).prompt(), /cut off, and its program is kept as .*untitled/);
  });
}

test.serial('SIGTERM stops a piped session, which closes its files and keeps a copy', async (t) => {
  const { options, cwd, copies } = home(t);
  const program = '10 file #1: "d" \\ print #1: "kept" \\ print "go"\n20 goto 20\n30 end\n';
  const { child, written, ended } = startCli(['repl', '--dialect', 'multics'], options);
  child.stdin.write(`${program}run\nrun\n`);
  await until(() => written.stdout);
  child.kill('SIGTERM');
  t.like(await ended, { signal: 'SIGTERM', stdout: 'go\n' });
  t.regex(written.stderr, /kept as/);
  t.deepEqual([copies(), fs.readFileSync(join(cwd, 'd'), 'utf8')], [[program], 'kept\n']);
});

test.serial('SAVE refuses a file that another run is writing as SHARED', async (t) => {
  const { options, cwd } = home(t, {
    'w.bas': '10 OPEN "D.TXT" FOR OUTPUT SHARED AS #1: PRINT #1,"ONE": INPUT A: PRINT #1,"TWO"',
  });
  const { child, written, ended } = startCli(['run', 'w.bas'], options);
  t.teardown(() => child.kill());
  await until(() => written.stdout);
  t.regex((await runCli(REPL, { ...options, input: '10 END\nSAVE "D.TXT"\n' })).stderr, /another run has it open/);
  child.stdin.end('1\n');
  await ended;
  t.regex(fs.readFileSync(join(cwd, 'D.TXT'), 'utf8'), /^ONE\r\nTWO\r\n/);
});

test.serial('SAVE reaches no hidden name, and from the home folder no subfolder, as a program does not', async (t) => {
  const { options, cwd } = home(t, { '.profile': 'kept', 'letters/a.txt': 'kept' });
  const input = '10 END\nSAVE ".profile"\nSAVE "letters/a.txt"\nSAVE "mine"\n';
  const { stderr } = await runCli(REPL, { cwd, env: { ...options.env, HOME: cwd }, input });
  t.regex(stderr, /^(.* cannot be written: .*--dir.*\n){2}$/);
  for (const name of ['.profile', 'letters/a.txt']) t.is(fs.readFileSync(join(cwd, name), 'utf8'), 'kept');
  t.true(fs.existsSync(join(cwd, 'mine.bas')));
});

test.serial("a file of commands keeps a copy of another's book, under run and in the API", async (t) => {
  const [script, old] = ["10 PRINT 1\nSAVE 'B'\n", '10 PRINT 2\n'];
  const { options, cwd, copies } = home(t, { 's.beysik': script, 'B.beysik': old });
  t.regex((await runCli(['run', 's.beysik'], options)).stderr, /^The old ".\/B.beysik" .*kept as .*\n$/);
  t.deepEqual(copies(), [old]);
  t.like(await runCli(['run', 's.beysik'], options), { status: 0, stderr: '' });
  fs.writeFileSync(join(cwd, 'B.beysik'), old);
  const { stderr } = await run(script, { dialect: 'beysik', directories: [cwd] });
  t.is(fs.readFileSync(/kept as (.*)/.exec(stderr)[1], 'utf8'), old);
});
