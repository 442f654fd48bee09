/** The cache of records against a model: an array in which the same program keeps what each record should hold. */
import test from 'ava';
import { buildSource } from '../../../../conformance/testing/harness.js';
import { fromModule } from '../../../../src/driver/runnable.js';
import { memoryFiles } from '../../../host/memory-system.js';

/** Runs a module on `input`, and returns what it printed, the file F, and how often that was read and written. */
function run(bytes, input, { memoryLimit, entries = new Map() } = {}) {
  const [disk, calls] = [memoryFiles(entries), { read: 0, write: 0 }];
  const open = (path, how) => {
    const file = disk.open(path, how);
    const read = (...args) => (calls.read++, file.read(...args));
    const write = (...args) => (calls.write++, file.write(...args));
    return { ...file, read, write };
  };
  let output = '';
  const read = (buffer) => Buffer.from(`${input}\n`).copy(buffer);
  const streams = { read, write: (_, text) => (output += Buffer.from(text)), isTerminal: () => false };
  const system = { streams, files: { ...disk, open }, args: [], environment: {} };
  const { machine, run } = fromModule(bytes, system, { memoryLimit });
  machine.finish(run());
  return { numbers: output.match(/\d+/g).map(Number), file: Buffer.from(entries.get('F')), calls };
}

/** Each step moves on, back or anywhere, and reads or writes there. A record has its value at both ends. */
const gwBasic = buildSource(
  `10 INPUT L,M,N,S: DIM V%(M): R=RND(-S): R=1: OPEN "F" AS 1 LEN=L: FIELD 1,1 AS A$
20 K=(L-1) MOD 255: FIELD 1,K AS X$,1 AS Z$
25 IF L>255 THEN FIELD 1,${'255 AS X$,'.repeat(19)}K AS X$,1 AS Z$
30 FOR I=1 TO N: IF RND<.01 THEN W=INT(3*RND)-1
40 IF W=0 OR R+W<1 OR R+W>M THEN R=1+INT(M*RND*I/N) ELSE R=R+W
50 IF RND<.5 THEN V%(R)=1+INT(255*RND): LSET A$=CHR$(V%(R)): LSET Z$=A$: PUT 1,R: IF R>T THEN T=R
60 IF RND<.5 THEN GET 1,R: IF ASC(A$)<>V%(R) OR Z$<>A$ OR EOF(1)<>(R>T) OR LOF(1)<>CDBL(T)*L THEN E=E+1
70 IF RND<.0005 THEN OPEN "G" AS 2: CLOSE 2
80 NEXT: PRINT E: FOR R=1 TO T: PRINT V%(R): NEXT`,
  { dialect: 'gwbasic' },
).bytes;

/** With the limit, a cache has 64 KiB at most, so its pages are evicted. */
for (const [name, memoryLimit] of [
  ['that can hold the file', undefined],
  ['that is small', 2 * 2 ** 20],
]) {
  test(`GET and PUT agree with the model, through a cache ${name}`, (t) => {
    for (const [length, records] of [
      [1, 30_000],
      [7, 30_000],
      [128, 5000],
      [255, 2000],
      [4999, 200],
    ]) {
      const { numbers, file } = run(gwBasic, [length, records, 20_000, length], { memoryLimit });
      const [errors, ...values] = numbers;
      const expected = Buffer.alloc(values.length * length);
      values.forEach((value, at) => (expected[at * length] = expected[(at + 1) * length - 1] = value));
      t.is(errors, 0);
      t.true(file.equals(expected));
    }
  });

  test(`Multics's records agree with the model, through a cache ${name}`, (t) => {
    for (const [value, isWrong, read] of [
      ['v(r)', 'x <> v(r)', 'x'],
      ['str$(v(r))', 'val(x$) <> v(r)', 'x$'],
    ]) {
      const source = `10 dim v(40000) \\ file #1: "F"
20 for i = 1 to 40000 \\ r = t \\ if rnd < .5 then 40
30 r = int(rnd * t)
40 reset #1: r \\ v(r) = i \\ write #1: ${value} \\ t = max(t, r + 1)
50 r = int(rnd * t) \\ reset #1: r \\ read #1: ${read} \\ if ${isWrong} then 100
60 next i
70 file #1: "F" \\ if lof(#1) <> t then 100
80 for r = 0 to t - 1 \\ read #1: ${read} \\ if ${isWrong} then 100
90 next r \\ print 0 \\ stop
100 print 1`;
      t.deepEqual(run(buildSource(source).bytes, '', { memoryLimit }).numbers, [0]);
    }
  });
}

const scattered = buildSource(
  `10 OPEN "F" AS 1 LEN=32: FIELD 1,1 AS A$
20 FOR I=0 TO 19999: R=1+(I MOD 2000)*7 MOD 2000: GET 1,R: LSET A$="x": PUT 1,R: NEXT: PRINT 0`,
  { dialect: 'gwbasic' },
).bytes;
const oldFile = () => new Map([['F', Buffer.alloc(64_000)]]);

test('a small file is read and written a few times, however scattered its use', (t) => {
  const { calls } = run(scattered, '', { entries: oldFile() });
  t.true(calls.read < 20 && calls.write < 300);
});
