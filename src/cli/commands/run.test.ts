import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { CLI, runCli, scratchFolder, startCli } from '../../../conformance/testing/command.js';
import { buildSource } from '../../../conformance/testing/harness.js';
import { Key, openTerminal } from '../../node/testing/pseudo-terminal.js';
import { preloading, until } from '../../node/testing/waiting.js';

const start = (t, file, source, ...options) => {
  const cwd = scratchFolder(t, { [file]: source, 's.basic': '10 sub "s"\n20 subend\n' });
  const started = startCli(['run', ...options, file], { cwd });
  t.teardown(() => started.child.kill('SIGKILL'));
  return { cwd, ...started };
};
const run = (t, ...args) => {
  const { child, ended } = start(t, ...args);
  child.stdin.end();
  return ended;
};

/** Runs a line of shell, in which `basjit` is the command and `p.basic` the source. */
const inShell = (t, line, source) =>
  new Promise((resolve) => {
    const script = `basjit() { "${process.execPath}" "${CLI}" "$@" --no-cache; }; ${line}`;
    execFile('sh', ['-c', script], { cwd: scratchFolder(t, { 'p.basic': source }) }, (_, stdout, stderr) =>
      resolve({ stdout, stderr }),
    );
  });

/** A program that calls another file runs with the compiler at hand, on a thread of its own. */
const FIRST_LINES = { 'a plain program': '1 rem\n', 'a program that compiles as it runs': '1 call "s"\n' };

for (const [kind, first] of Object.entries(FIRST_LINES)) {
  test.serial(`a prompt shows before its read, and late replies arrive, in ${kind}`, async (t) => {
    const { child, written, ended } = start(
      t,
      'p.basic',
      `${first}10 print "n";\n20 input n\n30 input m\n40 print n + m\n`,
    );
    await until(() => written.stdout === 'n? ');
    child.stdin.write('1');
    await setTimeout(50);
    child.stdin.write('2\n');
    await until(() => written.stdout === 'n? ? ');
    child.stdin.write('30\n');
    t.like(await ended, { status: 0, stdout: 'n? ?  42 \n', stderr: '' });
  });

  test.serial(`Ctrl-C loses neither output nor file data in ${kind}`, async (t) => {
    const source = `${first}10 file #1: "text"\n20 file #2: "numbers"\n30 input x\n40 print #1: "kept"\n50 write #2: 7\n60 print "last";\n70 file #3: "ready"\n80 print #3: 1\n90 file #3: "*"\n100 goto 100\n`;
    const { cwd, child, ended } = start(t, 'p.basic', source);
    child.stdin.write('1\n');
    await until(() => fs.statSync(join(cwd, 'ready'), { throwIfNoEntry: false })?.size > 0);
    child.kill('SIGINT');
    t.like(await ended, { status: 130, stdout: '? last\n', stderr: '' });
    t.is(fs.readFileSync(join(cwd, 'text'), 'utf8'), 'kept\n');
    fs.writeFileSync(join(cwd, 'back.basic'), '10 file #1: "numbers"\n20 read #1: x\n30 print x; lof(#1)\n');
    t.like(await runCli(['run', 'back.basic'], { cwd }), { stdout: ' 7  1 \n' });
  });

  test.serial(`Ctrl-C ends a wait for input in ${kind}`, async (t) => {
    const { cwd, child, written, ended } = start(
      t,
      'p.basic',
      `${first}10 file #1: "f"\n20 print #1: "kept"\n30 input x\n`,
    );
    await until(() => written.stdout === '? ');
    child.kill('SIGINT');
    t.like(await ended, { status: 130, stderr: '' });
    t.is(fs.readFileSync(join(cwd, 'f'), 'utf8'), 'kept\n');
  });

  test.serial(`--time-limit stops a loop and a wait for input in ${kind}`, async (t) => {
    for (const last of ['goto 20', 'input x']) {
      const { status, stdout, stderr } = await start(
        t,
        'p.basic',
        `${first}10 print "a"\n20 ${last}\n`,
        '--time-limit',
        '1.5',
      ).ended;
      t.deepEqual([status, stdout[0]], [1, 'a']);
      t.regex(stderr, /^basjit: Time up: .* 1.5 s, and was last seen in line 20\n$/);
    }
  });

  test.serial(`--memory-limit stops strings that grow in ${kind}`, async (t) => {
    const source = `${first}10 a$ = "x"\n20 for i = 1 to 22\n30 a$ = a$ & a$\n40 next i\n50 print len(a$)\n`;
    t.like(await run(t, 'p.basic', source, '--memory-limit', '4'), { status: 1, stderr: 'Out of room in 30\n' });
    t.like(await run(t, 'p.basic', source, '--memory-limit', '1G'), { status: 0, stdout: ' 4194304 \n' });
  });

  test.serial(`a closed pipe ends ${kind} quietly`, async (t) => {
    const source = `${first.replace('"s"', '"p$s"')}10 print "y"\n20 goto 10\n30 end\n40 sub "s"\n50 subend\n`;
    t.deepEqual(await inShell(t, 'basjit run p.basic | head -2', source), { stdout: 'y\ny\n', stderr: '' });
  });
}

test.serial('the limits hold for a script that is read as if typed', async (t) => {
  const looping = await run(t, 'p.beysik', 'PRINT 1\n10 GOTO 10\nRUN\nPRINT 2\n', '--time-limit', '1.5');
  t.like(looping, { status: 1, stdout: ' 1\n' });
  const growing = await run(
    t,
    'p.bas',
    'x = 0\nfor i = 1 1e9 a[i][i] = 1\n',
    '--dialect',
    'bas',
    '--memory-limit',
    '8',
  );
  t.is(growing.status, 1);
  t.regex(growing.stderr, /out of .*space/);
});

test.serial('--memory-limit refuses arrays that are too large before the program starts', async (t) => {
  const { status, stdout, stderr } = await run(
    t,
    'p.basic',
    '10 dim a(2000000)\n20 print a(1)\n',
    '--memory-limit',
    '8M',
  );
  t.deepEqual([status, stdout], [1, '']);
  t.regex(stderr, /Out of room.* 15\.\d+ MiB.* 8 MiB\n$/);
});

(process.platform === 'linux' ? test.serial : test.skip)(
  'a cap of 3 GiB on memory or address space is no obstacle',
  async (t) => {
    const source = '10 dim a(100000000)\n20 print a(5)\n30 gosub 30\n';
    for (const kind of ['-d', '-v']) {
      const { stdout } = await inShell(t, `ulimit ${kind} 3145728; basjit run p.basic 2>&1; echo $?`, source);
      t.regex(stdout, /^ 0 \nStack space exhausted.* in 30\n1\n$/);
    }
  },
);

test.serial('the two streams keep their order', async (t) => {
  const { stdout } = await inShell(
    t,
    'basjit run p.basic 2>&1',
    '10 print "a"\n20 x = 1/0\n30 print "b";\n40 read x\n',
  );
  t.is(stdout, 'a\nDivision by zero in 20\nb\nOut of data in 40\n');
});

(fs.existsSync('/dev/full') ? test.serial : test.skip)('output that cannot be written is an error', async (t) => {
  const { stdout, stderr } = await inShell(t, 'basjit run p.basic >/dev/full; echo $?', '10 print 1\n');
  t.is(stdout, '1\n');
  t.regex(stderr, /full|space/i);
});

test.serial('the exit status tells how it ended', async (t) => {
  t.like(await run(t, 'p.basic', '10 stop\n'), { status: 0, stdout: '', stderr: '' });
  t.like(await run(t, 'p.basic', '10 read x\n'), { status: 1, stdout: '', stderr: 'Out of data in 10\n' });
  t.like(await run(t, 'p.basic', '10 input x\n'), { status: 1, stderr: 'End-of-file in 10\n' });
  t.like(await run(t, 'p.basic', '10 print 1\n20 pritn\n'), { status: 2, stdout: '' });
  t.like(await run(t, 'p.basic', '10 sub "s"\n20 subend\n'), { status: 2, stdout: '' });
});

test.serial('--quiet hides warnings and notes, but not errors', async (t) => {
  t.regex((await run(t, 'p.bas', '10 print 1**2\n20 end\n')).stderr, /^p.bas: note: taken as Minimal BASIC.*\n$/);
  t.like(await run(t, 'p.bas', '10 print 1**2\n20 end\n', '--quiet'), { stdout: ' 1 \n', stderr: '' });
  const { stderr } = await run(t, 'p.basic', '10 print -2^2\n20 pritn\n', '--quiet');
  t.deepEqual(stderr.match(/warning|error/g), ['error']);
});

test.serial('arguments after -- are the program’s, whatever they look like', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': '10 print cnt; arg$(1); arg$(2)\n' });
  t.like(await runCli(['run', 'p.basic', '--', '--help', 'é'], { cwd }), { stdout: ' 2 --helpé\n' });
});

test.serial('a module that is damaged or not ours is refused', async (t) => {
  const { bytes } = buildSource('10 print 1\n');
  const refusals = [
    [bytes.subarray(0, 200), /is damaged/],
    [bytes.with(bytes.length - 30, bytes.at(-30) ^ 1), /is damaged/],
    [bytes.subarray(0, 8), /not built by basjit/],
    [bytes.with(bytes.length - 5, 2), /from a newer basjit/],
    ['10 print 1\n', /not a WebAssembly module/],
    [buildSource('10 sub "s"\n20 subend\n').bytes, /no main program/],
  ];
  for (const [contents, message] of refusals) {
    const { status, stderr } = await run(t, 'p.wasm', contents);
    t.is(status, 2);
    t.regex(stderr, /^basjit: p.wasm: .*\n$/);
    t.regex(stderr, message);
  }
});

test('every command fails when its result cannot be written', async (t) => {
  for (const command of ['check --format json p.basic', 'build p.basic -o -', '--help', '--version']) {
    t.deepEqual(await inShell(t, `"${process.execPath}" "${CLI}" ${command} >/dev/full; echo $?`, '10 end'), {
      stdout: '2\n',
      stderr: 'basjit: cannot write to standard output: no space left on the disk\n',
    });
  }
});

test('the line of "Time up" is in the loop that is running, however it is optimized', async (t) => {
  const source =
    '10 for i = 1 to 9 \\ print i; \\ next i\n20 gosub 50\n30 stop\n50 x = 1 - x\n60 if x < 2 then 50\n70 return\n';
  for (const flags of [[], ['--no-optimize']])
    t.regex((await run(t, 'p.basic', source, '--time-limit', '0.5', ...flags)).stderr, /in line [56]0\n$/);
});

test('on Windows, text goes to a console through a terminal stream, and to a pipe as bytes', async (t) => {
  const file = join(scratchFolder(t, { 'p.basic': '10 for i = 1 to 3 \\ print "Жé"; \\ next i' }), 'p.basic');
  const [args, nodeOptions] = [['run', '--no-cache', file], preloading('as-windows.js')];
  t.is(await openTerminal(t, args, { nodeOptions }).until(/\n/), 'ЖéЖéЖé\n');
  t.is((await runCli(args, { nodeOptions })).stdout, '<bytes>ЖéЖéЖé\n');
});

test("on a terminal, Ctrl-D ends a loop over GW-BASIC's EOF(0)", async (t) => {
  const source = '10 PRINT "Go"\n20 WHILE NOT EOF(0): INPUT X: S=S+X: WEND\n30 PRINT "Sum";S\n';
  const terminal = openTerminal(t, ['run', 'p.bas'], { cwd: scratchFolder(t, { 'p.bas': source }) });
  await terminal.until(/Go\n/);
  terminal.press(`3\r4\r${Key.endOfInput}`);
  t.regex(await terminal.until(/Sum.*\n/), /Sum 7 \n/);
  t.is(await terminal.ended, 0);
});

test('EOF(0) does not wait where keys come as they are pressed', async (t) => {
  const cwd = scratchFolder(t, { 'p.bas': '10 K$=INKEY$: PRINT "Ended";EOF(0)\n' });
  t.regex(await openTerminal(t, ['run', 'p.bas'], { cwd }).until(/Ended.*\n/), /Ended 0 /);
});
