import test from 'ava';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';

/** The rows of the profile of the first file, as [text, count]. */
async function profileOf(t, files, options = [], input = '') {
  const cwd = scratchFolder(t, files);
  const { stderr } = await runCli(['run', Object.keys(files)[0], '--quiet', '--profile', ...options], { cwd, input });
  return [...stderr.matchAll(/^ *(\d+) +[\d.]+% {2}(.*)$/gm)].map(([, count, text]) => [text, Number(count)]);
}

/** For each dialect, the lines of a program with how often each runs. */
const PROGRAMS = {
  multics: {
    '10 def fna(x) = 2*x': 300,
    '20 for i = 1 to 3': 1,
    '30 for j = 1 to 100 \\ let s = s + fna(j) \\ next j': 300,
    '40 if i = 2 then 60': 3,
    '50 call "s"': 2,
    '60 next i': 3,
    '70 end': 1,
    '80 sub "s"': 0,
    '90 subend': 2,
  },
  ecma55: {
    '10 FOR I=1 TO 7': 1,
    '20 GOSUB 50': 7,
    '30 NEXT I': 7,
    '40 STOP': 1,
    '50 IF I>2 THEN 70': 7,
    '60 LET K=I': 2,
    '70 RETURN': 7,
    '80 END': 0,
  },
  beysik: { '10 N=0': 1, '20 N=N+1': 12, '30 IF N<12 THEN 20': 12, '40 PRINT N': 1 },
  bas: {
    '10 s = 0': 1,
    '20 for i = 1 4': 1,
    '30 for j = 1 5 s = s + 100(j)': 20,
    '40 next': 4,
    '50 done': 1,
    '100 return arg(1)': 20,
  },
};

for (const [dialect, counts] of Object.entries(PROGRAMS))
  test(`${dialect}: each line that ran is shown with its count, hottest first`, async (t) => {
    const expected = Object.entries(counts)
      .filter(([, count]) => count > 0)
      .sort((a, b) => b[1] - a[1]);
    t.deepEqual(await profileOf(t, { program: Object.keys(counts).join('\n') }, ['--dialect', dialect]), expected);
  });

test('lines of files that are compiled during the run are named with their file', async (t) => {
  const files = { 'main.beysik': "10 FETCH 'MORE'", 'MORE.beysik': '20 FOR I=1 TO 3\n30 NEXT I' };
  t.deepEqual((await profileOf(t, files))[0], ['MORE.beysik: 30 NEXT I', 3]);
});

test('a run that meets its time limit still has a profile', async (t) => {
  const [[text, count]] = await profileOf(t, { 'loop.basic': '10 goto 10\n20 end' }, ['--time-limit', '0.5']);
  t.true(text === '10 goto 10' && count > 1);
});

test('only the twenty hottest lines are shown', async (t) => {
  const lines = Array.from({ length: 30 }, (_, index) => `${index + 1} let x = ${index}`);
  const rows = await profileOf(t, { 'long.basic': [...lines, '40 for i = 1 to 2', '50 next i', '60 end'].join('\n') });
  t.deepEqual([rows.length, rows[0]], [20, ['50 next i', 2]]);
});
