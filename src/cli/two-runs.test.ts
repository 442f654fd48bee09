/** Runs that use one file at the same time, as real processes. */
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder, startCli } from '../../conformance/testing/command.js';
import { RANDOM_FILE } from '../../runtime/abi/random-file.js';
import { numericFile } from '../../runtime/library/dartmouth/files/testing/random-file.js';
import { until } from '../node/testing/waiting.js';

/** Starts a run, and waits for its first `INPUT`. `next` replies and waits for the following one, and `finish` for the end. */
async function pausedRun(t, cwd, file) {
  const { child, written, ended } = startCli(['run', '--quiet', file], { cwd });
  t.teardown(() => child.kill('SIGKILL'));
  let prompts = 0;
  const prompted = () => {
    prompts++;
    return until(() => written.stdout.split('? ').length > prompts || child.exitCode !== null);
  };
  await prompted();
  return {
    child,
    ended,
    next: (reply = 1) => (child.stdin.write(`${reply}\n`), prompted()),
    finish: (reply = 1) => (child.stdin.end(`${reply}\n`), ended),
  };
}

const textOf = (folder, name) => fs.readFileSync(join(folder, name), 'latin1');
const run = (cwd, file) => runCli(['run', '--quiet', file], { cwd });
const OPEN_RECORDS = 'OPEN "F" AS 1 LEN=2: FIELD 1,2 AS R$';

test.serial('PUT leaves the records between its own as another run has written them, and GET sees those', async (t) => {
  const cwd = scratchFolder(t, {
    F: 'aabbcc',
    'a.bas': `10 ${OPEN_RECORDS}: GET 1,2: INPUT X\n20 LSET R$="AA": PUT 1,1: PUT 1,3: GET 1,2: PRINT R$; LOF(1)`,
    'b.bas': `10 ${OPEN_RECORDS}: LSET R$="BB": PUT 1,2: PUT 1,4`,
  });
  const first = await pausedRun(t, cwd, 'a.bas');
  await run(cwd, 'b.bas');
  t.like(await first.finish(), { status: 0, stdout: '? BB 8 \n', stderr: '' });
  t.is(textOf(cwd, 'F'), 'AABBAABB');
});

test.serial('a loop that only reads a record sees another run change it', async (t) => {
  const cwd = scratchFolder(t, {
    F: 'no',
    'a.bas': `10 ${OPEN_RECORDS}: INPUT X: GET 1,1: OPEN "READY" FOR OUTPUT AS 2\n20 GET 1,1: IF R$="no" THEN 20`,
  });
  const ended = (await pausedRun(t, cwd, 'a.bas')).finish();
  await until(() => fs.existsSync(join(cwd, 'READY')));
  fs.writeFileSync(join(cwd, 'F'), 'go', { flag: 'r+' });
  t.like(await ended, { status: 0, stderr: '' });
});

test.serial('Multics keeps the records that another run has changed or added, and counts them', async (t) => {
  const cwd = scratchFolder(t, {
    f: numericFile([1, 2, 3]),
    'a.basic': `10 file #1: "f" \\ read #1: x \\ input x
20 reset #1: 0 \\ write #1: 10 \\ reset #1: 2 \\ write #1: 30 \\ reset #1: 1 \\ read #1: x \\ print x; lof(#1)`,
    'b.basic': '10 file #1: "f" \\ reset #1: 1 \\ write #1: 20 \\ reset #1: 3 \\ write #1: 40',
  });
  const first = await pausedRun(t, cwd, 'a.basic');
  await run(cwd, 'b.basic');
  t.like(await first.finish(), { status: 0, stdout: '?  20  4 \n', stderr: '' });
  t.deepEqual(fs.readFileSync(join(cwd, 'f')), numericFile([10, 20, 30, 40]));
});

test.serial('Multics runs that take turns at the end of a file, even a new one, each add their records', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': '10 file #1: "f"\n20 input x \\ n = lof(#1) \\ write #1: x \\ goto 20' });
  const runs = [await pausedRun(t, cwd, 'p.basic'), await pausedRun(t, cwd, 'p.basic')];
  for (const number of [1, 2, 3, 4]) {
    await runs[number % 2].next(number);
    // The prompt comes just before the file is written.
    await until(() => textOf(cwd, 'f').charCodeAt(RANDOM_FILE.countOffset) === number);
  }
  t.deepEqual(fs.readFileSync(join(cwd, 'f')), numericFile([1, 2, 3, 4]));
});

test.serial('a Multics run stops before it writes over records that came while its own were buffered', async (t) => {
  const source = `10 file #1: "f" \\ file #2: ":error_output" \\ reset #1: 1 \\ write #1: 3 \\ print #2: "ready"
20 goto 20`;
  const cwd = scratchFolder(t, { 'p.basic': source, f: numericFile([1]) });
  const { child, written, ended } = startCli(['run', '--quiet', 'p.basic'], { cwd });
  await until(() => written.stderr);
  fs.writeFileSync(join(cwd, 'f'), numericFile([1, 2]));
  child.kill('SIGINT');
  t.regex((await ended).stderr, /^ready\nFile "f": .*: another run is adding records to it\n$/);
  t.deepEqual(fs.readFileSync(join(cwd, 'f')), numericFile([1, 2]));
});

test.serial("APPEND keeps both runs' lines, whole and in order, with one end mark after them all", async (t) => {
  const source = `10 OPEN "LOG" FOR APPEND AS 1: INPUT N
20 FOR I=1 TO 9000: WRITE #1,N,I: IF I MOD 30=0 THEN CLOSE: OPEN "LOG" FOR APPEND AS 1
30 NEXT: FOR I=9001 TO 30000: WRITE #1,N,I: NEXT`;
  const cwd = scratchFolder(t, { 'p.bas': source, LOG: 'first\r\n\x1a' });
  const runs = [await pausedRun(t, cwd, 'p.bas'), await pausedRun(t, cwd, 'p.bas')];
  for (const result of await Promise.all(runs.map(({ finish }, at) => finish(at))))
    t.like(result, { status: 0, stderr: '' });
  const lines = textOf(cwd, 'LOG').split('\r\n');
  t.deepEqual([lines[0], lines.at(-1), lines.length], ['first', '\x1a', 2 + 2 * 30000]);
  for (const name of ['0,', '1,'])
    t.is(lines.filter((line) => line.startsWith(name)).filter((line, at) => line === name + (at + 1)).length, 30000);
  t.deepEqual(fs.readdirSync(cwd), ['LOG', 'p.bas']);
});

const COUNT = 'GET 1,1: N=CVI(R$)+1: LSET R$=MKI$(N): PUT 1,1: PRINT N';
for (const [how, opening, step] of [
  ['LOCK', OPEN_RECORDS, `LOCK 1,1\n40 ${COUNT}: UNLOCK 1,1`],
  ['LOCK on a SHARED file', OPEN_RECORDS.replace('AS', 'SHARED AS'), `LOCK 1\n40 ${COUNT}: UNLOCK 1`],
  ['OPEN with LOCK', 'REM', `${OPEN_RECORDS.replace('AS', 'LOCK READ WRITE AS')}\n40 ${COUNT}: CLOSE`],
]) {
  test.serial(`under ${how}, no two runs issue the same number`, async (t) => {
    const source = `10 ${opening}\n20 ON ERROR GOTO 60: INPUT X: PRINT\n30 FOR I=1 TO 300: ${step}
50 NEXT: END\n60 IF ERR=70 AND ERL=30 THEN RESUME ELSE ON ERROR GOTO 0`;
    const cwd = scratchFolder(t, { 'p.bas': source, F: '\0\0' });
    const runs = [await pausedRun(t, cwd, 'p.bas'), await pausedRun(t, cwd, 'p.bas'), await pausedRun(t, cwd, 'p.bas')];
    const results = await Promise.all(runs.map(({ finish }) => finish()));
    for (const result of results) t.like(result, { status: 0, stderr: '' });
    t.deepEqual(
      results.flatMap(({ stdout }) => stdout.match(/\d+/g).map(Number)).sort((a, b) => a - b),
      Array.from({ length: 900 }, (_, at) => at + 1),
    );
    t.deepEqual(fs.readdirSync(cwd), ['F', 'p.bas']);
  });
}

const reporting = (...lines) =>
  `1 ON ERROR GOTO 99\n${lines.map((line, at) => `${at + 2} ${line}\n`).join('')}98 END\n99 PRINT ERR;ERL: RESUME NEXT`;

test.serial('a locked record is closed to other runs until UNLOCK, and its neighbour is not', async (t) => {
  const cwd = scratchFolder(t, {
    F: 'aabb',
    'a.bas': `10 ${OPEN_RECORDS}: LOCK 1,1: INPUT X: LSET R$="AA": PUT 1,1: UNLOCK 1,1: INPUT X`,
    'b.bas': reporting(
      `${OPEN_RECORDS}: GET 1,2: LOCK 1,2: LSET R$="BB": PUT 1,2: UNLOCK 1,2`,
      'GET 1,1',
      'PUT 1,1',
      'LOCK 1',
      'CLOSE: KILL "F"',
      'OPEN "F" FOR OUTPUT AS 1',
      `INPUT X: ${OPEN_RECORDS}: LOCK 1: GET 1,1: PRINT R$`,
    ),
  });
  const [first, second] = [await pausedRun(t, cwd, 'a.bas'), await pausedRun(t, cwd, 'b.bas')];
  await first.next();
  t.is((await second.finish()).stdout, ' 70  3 \n 70  4 \n 70  5 \n 70  6 \n 70  7 \n? AA\n');
  t.is(textOf(cwd, 'F'), 'AABB');
});

test.serial('an append goes on after one that was killed in its midst', async (t) => {
  const cwd = scratchFolder(t, { 'p.bas': '10 OPEN "A",1,"F": PRINT #1,"new"', F: 'old\r\n\x1a', '.F.appending': '' });
  t.like(await run(cwd, 'p.bas'), { status: 0, stderr: '' });
  t.deepEqual([textOf(cwd, 'F'), fs.readdirSync(cwd)], ['old\r\nnew\r\n\x1a', ['F', 'p.bas']]);
});

test.serial('a lock ends with its run, even one that is killed', async (t) => {
  const cwd = scratchFolder(t, { 'p.bas': '10 OPEN "F" LOCK READ WRITE AS 1: INPUT X' });
  for (const signal of ['SIGKILL', 'SIGINT']) {
    const { child, ended } = await pausedRun(t, cwd, 'p.bas');
    t.like(await run(cwd, 'p.bas'), { status: 1, stderr: 'Permission Denied in 10: the file is locked\n' });
    child.kill(signal);
    t.is((await ended).stdout.trim(), '?');
  }
  t.deepEqual(fs.readdirSync(cwd), ['F', 'p.bas']);
});
