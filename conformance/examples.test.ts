import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { ROOT } from './testing/command.js';
import { runSource } from './testing/harness.js';

const FOLDER = join(ROOT, 'docs/examples');
const numbersIn = (text) => text.match(/-?\d*\.?\d+/g).map(Number);
const areClose = (found, expected, tolerance) =>
  found.length === expected.length && found.every((value, index) => Math.abs(value - expected[index]) < tolerance);
const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

/** For each example, a check that works its answer out in another way. `run` takes the replies. */
const CHECKS = {
  'multics/hilbert.basic'(t, run) {
    const entry = (i, j) =>
      (-1) ** (i + j) * (i + j - 1) * choose(3 + i, 4 - j) * choose(3 + j, 4 - i) * choose(i + j - 2, i - 1) ** 2;
    const inverse = [1, 2, 3, 4].flatMap((i) => [1, 2, 3, 4].map((j) => entry(i, j)));
    t.deepEqual(numbersIn(run().stdout), [...inverse, 1, 6_048_000]);
  },
  'multics/integrate.basic'(t, run) {
    t.true(areClose(numbersIn(run().stdout), [Math.PI, Math.sqrt(Math.PI)], 1e-8));
  },
  'multics/words.basic'(t, run) {
    t.is(run('to be or  not to be').stdout.replace(/\s+/g, ' '), 'Text? be 2 not 1 or 1 to 2 ');
  },
  'bas/collatz.bas'(t, run) {
    const length = (n) => (n === 1 ? 1 : 1 + length(n % 2 ? 3 * n + 1 : n / 2));
    let best = [1, 1];
    for (let n = 2; n < 100_000; n++) if (length(n) > best[1]) best = [n, length(n)];
    t.deepEqual(numbersIn(run().stdout), best);
  },
  'bas/hanoi.bas'(t, run) {
    const { stdout } = run();
    const pegs = { 1: [3, 2, 1], 2: [], 3: [] };
    for (const [, disc, from, to] of stdout.matchAll(/disc (\d) from (\d) to (\d)/g)) {
      t.true(pegs[from].pop() === Number(disc) && !(pegs[to].at(-1) < disc));
      pegs[to].push(Number(disc));
    }
    t.deepEqual(pegs[3], [3, 2, 1]);
    t.regex(stdout, /^7 moves$/m);
  },
  'bas/rose.bas'(t, run) {
    const ends = [
      ...Buffer.from(run().files.get('rose.svg'))
        .toString()
        .matchAll(/x2="(.*?)"/g),
    ].map(([, x]) => +x);
    const angles = Array.from({ length: 360 }, (_, k) => ((k + 1) * 71 * Math.PI) / 180);
    const expected = angles.map((angle) => 500 + 450 * Math.sin(6 * angle) * Math.cos(angle));
    t.true(areClose(ends, expected, 0.1));
  },
  'beysik/fit.beysik'(t, run) {
    // The normal equations are 5a + 10c = 22, 10b = -5 and 10a + 34c = 69.
    t.true(areClose(numbersIn(run().stdout), [0, 29 / 35, 1, -1 / 2, 2, 25 / 14], 1e-5));
  },
  'beysik/kepler.beysik'(t, run) {
    const anomalies = numbersIn(run('0.5').stdout).filter((_, index) => index % 2);
    const means = anomalies.map((x) => x - (0.5 * Math.sin((x * Math.PI) / 180) * 180) / Math.PI);
    t.true(areClose(means, [30, 60, 90, 120, 150], 1e-3));
  },
  'beysik/sieve.beysik'(t, run) {
    t.deepEqual(numbersIn(run().stdout), [9592, 99_991]);
  },
  'ecma55/guess.bas'(t, run) {
    t.regex(run('H\nwhat\nL\nY').stdout, /500.*750.*PLEASE.*750.*625.*FOUND IN 3 GUESSES/s);
    t.regex(run('H\n'.repeat(10)).stdout, /1000 \? NO NUMBER FITS/);
  },
  'ecma55/pi.bas'(t, run) {
    const arccot = (x, term = 10n ** 60n / x, n = 1n) => (term ? term / n - arccot(x, term / x / x, n + 2n) : 0n);
    const machin = 16n * arccot(5n) - 4n * arccot(239n);
    t.is(run().stdout.replace(/\s/g, ''), String(machin).slice(0, 51));
  },
  'gwbasic/birthday.bas'(t, run) {
    const shared = (n) => 1 - Array.from({ length: n }, (_, k) => 1 - k / 365).reduce((a, b) => a * b);
    const rows = (tried) => [10, 20, 30, 40, 50].flatMap((n, row) => [n, tried?.[3 * row + 1] ?? shared(n), shared(n)]);
    const found = numbersIn(run().stdout);
    t.true(areClose(found, rows(), 0.012) && areClose(found, rows(found), 0.0006));
  },
  'gwbasic/cannon.bas'(t, run) {
    // Euler's method in doubles, with a step a thousand times shorter than the program's.
    const flight = (angle, step = 1e-5) => {
      const radians = (angle * Math.PI) / 180;
      let [x, y, time, u, w] = [0, 0, 0, 200 * Math.cos(radians), 200 * Math.sin(radians)];
      for (; y >= 0; time += step) {
        const drag = 0.0005 * Math.sqrt(u * u + w * w);
        x += u * step;
        y += w * step;
        u -= drag * u * step;
        w -= (9.81 + drag * w) * step;
      }
      return [angle, Math.round(x), Number(time.toFixed(1))];
    };
    const expected = [15, 30, 45, 60, 75].flatMap((angle) => flight(angle));
    t.deepEqual(numbersIn(run('200\nN').stdout), expected);
  },
  'gwbasic/comet.bas'(t, run) {
    const placeAt = (year) => {
      let anomaly = 0;
      for (let step = 0; step < 200; step++) anomaly = (Math.PI * year) / 4 + 0.6 * Math.sin(anomaly);
      return [year, 4 * (Math.cos(anomaly) - 0.6), 4 * 0.8 * Math.sin(anomaly)];
    };
    t.true(areClose(numbersIn(run().stdout), [1, 2, 3, 4, 5, 6, 7, 8].flatMap(placeAt), 1e-4));
  },
  'gwbasic/epicycles.bas'(t, run) {
    const { pixels, width } = run().screen.lastPicture();
    const waveAt = (x) => [1, 3, 5, 7, 9, 11].reduce((sum, k) => sum + (4 / Math.PI / k) * Math.sin(k * (0.5 + x)), 0);
    for (const column of [20, 50, 110, 140, 200, 310]) {
      const row = Math.round(240 - 80 * waveAt((4 * Math.PI * column) / 350));
      t.true([-1, 0, 1].some((down) => pixels[(row + down) * width + 280 + column] === 14));
    }
  },
  'gwbasic/stores.bas'(t, run) {
    const { stdout, files } = run();
    t.deepEqual(numbersIn(stdout.replaceAll(',', '')), [2500, 100, 100, 1250, 36, 315, 1665]);
    t.is(files.size, 0);
  },
  'ecma55/queens.bas'(t, run) {
    t.deepEqual(numbersIn(run().stdout), [92]);
  },
};

test('every example has a check, and is listed', (t) => {
  const names = fs.readdirSync(FOLDER, { recursive: true }).filter((name) => /\.(basic|bas|beysik)$/.test(name));
  t.deepEqual(names.map((name) => name.replace('\\', '/')).sort(), Object.keys(CHECKS).sort());
  const index = fs.readFileSync(join(FOLDER, 'README.md'), 'utf8');
  for (const name of Object.keys(CHECKS)) t.true(index.includes(`(${name})`), name);
});

for (const [name, check] of Object.entries(CHECKS))
  test(name, (t) =>
    check(t, (input = '') => {
      const result = runSource(fs.readFileSync(join(FOLDER, name)), { file: name.split('/')[1], input });
      t.like(result, { status: 0, stderr: '' });
      return result;
    }),
  );
