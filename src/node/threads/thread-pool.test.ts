import test from 'ava';
import { runCli, scratchFolder, startCli } from '../../../conformance/testing/command.js';
import { runSource } from '../../../conformance/testing/harness.js';
import { preloading, until } from '../testing/waiting.js';

/** Prints sums that depend on the last bit of every element of a product and of an inverse. Its orders fill no tile. */
const program = (order, repeats) => `10 setdigits 17
20 dim a(${order},${order}), b(${order},${order}), c(${order},${order})
30 for i = 1 to ${order} \\ for j = 1 to ${order} \\ a(i,j) = rnd - .5 \\ next j \\ next i
40 print "started"
50 for k = 1 to ${repeats} \\ mat b = inv(a) \\ mat c = b * a \\ next k
60 for i = 1 to ${order} \\ c(i,i) = c(i,i) - 1 \\ for j = 1 to ${order} \\ s = s + c(i,j) * rnd \\ next j \\ next i
70 print s; det
`;

const starts = ({ stderr }) => stderr.split('a thread starts').length - 1;
function run(t, source, args, env = {}) {
  const cwd = scratchFolder(t, { 'p.basic': source });
  return runCli(['run', '--extended', ...args, 'p.basic'], { cwd, env, nodeOptions: preloading('workers.js') });
}

const LARGE = program(333, 12);
const alone = runSource(LARGE, { extended: true }).stdout;

test.serial('the bits are the same on any number of threads', async (t) => {
  t.regex(alone, /\d E-1\d /);
  for (const threads of [1, 2, 5]) {
    const result = await run(t, LARGE, ['--threads', String(threads)]);
    t.like(result, { status: 0, stdout: alone });
    t.is(starts(result), threads - 1);
  }
});

test.serial('no thread starts for small work', async (t) => {
  const result = await run(t, program(90, 20), ['--threads', '4']);
  t.is(result.status, 0);
  t.is(starts(result), 0);
});

test.serial('nor for any number of small products', async (t) => {
  const source = '10 dim a(26,300), b(300,26), c(26,26)\n20 for k = 1 to 1500 \\ mat c = a * b \\ next k';
  t.like(await run(t, source, ['--threads', '4']), { status: 0, stderr: '' });
});

test.serial('a thread that cannot start only costs time', async (t) => {
  for (const WORKERS of ['refused', 'broken'])
    t.like(await run(t, LARGE, ['--threads', '2'], { WORKERS }), {
      status: 0,
      stdout: alone,
      stderr: 'a thread starts\n',
    });
});

test.serial('the limits hold while threads work', async (t) => {
  const timed = await run(t, program(333, 1e6), ['--threads', '3', '--time-limit', '1']);
  t.like(timed, { status: 1, stdout: 'started\n' });
  t.regex(timed.stderr, /starts\nbasjit: Time up/);
  const cramped = await run(t, LARGE, ['--threads', '3', '--memory-limit', '4']);
  t.is(cramped.status, 1);
  t.regex(cramped.stderr, /Out of room in 50/);
});

test.serial('so does Ctrl-C', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': program(333, 1e6) });
  const { child, written, ended } = startCli(['run', '--quiet', '--threads', '3', 'p.basic'], {
    cwd,
    nodeOptions: preloading('workers.js'),
  });
  await until(() => starts(written) === 2);
  child.kill('SIGINT');
  t.like(await ended, { status: 130, stdout: 'started\n' });
});

test('a number of threads that makes no sense is refused', async (t) => {
  for (const threads of ['0', '1.5', 'all'])
    t.like(await run(t, LARGE, ['--threads', threads]), {
      status: 2,
      stderr: `basjit: --threads takes a whole number from 1 up, not "${threads}"\n`,
    });
});
