/** The cache of records against a model: an array in which the same program keeps what each record should hold. */
import test from 'ava';
import { buildSource } from '../../../../conformance/testing/harness.js';
import { fromModule } from '../../../../src/driver/runnable.js';
import { SHARED, SHARED_ADDRESS } from '../../../abi/layouts.js';
import { PAGE_BYTES } from '../../../abi/limits.js';
import { memoryFiles } from '../../../host/memory-system.js';
import { runOnHost } from '../../testing/altered-host.js';

/** Runs a module on `input`, and returns what it printed, the file F, and how often that was read and written. */
function run(bytes, input, { memoryLimit = 0, asWasmer = false, files } = {}) {
  const calls = { fd_pread: 0, fd_pwrite: 0 };
  const counting = (usual, view) => {
    const counted =
      (name) =>
      (...args) => (calls[name]++, usual[name](...args));
    const path_open = (...args) => {
      view().setInt32(SHARED_ADDRESS + SHARED.offsets.pageLimit, memoryLimit / PAGE_BYTES, true);
      view().setInt32(SHARED_ADDRESS + SHARED.offsets.finishesFiles, Number(!asWasmer), true);
      return usual.path_open(...args);
    };
    return { path_open, fd_pread: counted('fd_pread'), fd_pwrite: counted('fd_pwrite') };
  };
  const result = runOnHost(bytes, counting, { input: `${input}\n`, files, asWasmer });
  return { numbers: result.stdout.match(/\d+/g).map(Number), file: Buffer.from(result.files.get('F')), calls };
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
for (const [name, host] of [
  ['that can hold the file', {}],
  ['that is small', { memoryLimit: 2 * 2 ** 20 }],
  ['that can hold the file, on wasmer', { asWasmer: true }],
  ['that is small, on wasmer', { memoryLimit: 2 * 2 ** 20, asWasmer: true }],
]) {
  test(`GET and PUT agree with the model, through a cache ${name}`, (t) => {
    for (const [length, records] of [
      [1, 30_000],
      [7, 30_000],
      [128, 5000],
      [255, 2000],
      [4999, 200],
    ]) {
      const { numbers, file } = run(gwBasic, [length, records, 20_000, length], host);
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
      t.deepEqual(run(buildSource(source).bytes, '', host).numbers, [0]);
    }
  });
}

const scattered = buildSource(
  `10 OPEN "F" AS 1 LEN=32: FIELD 1,1 AS A$
20 FOR I=0 TO 19999: R=1+(I MOD 2000)*7 MOD 2000: GET 1,R: LSET A$="x": PUT 1,R: NEXT: PRINT 0`,
  { dialect: 'gwbasic' },
).bytes;

test('a small file is read and written a few times, however scattered its use', (t) => {
  const { calls } = run(scattered, '', { files: { F: Buffer.alloc(64_000) } });
  t.true(calls.fd_pread < 20 && calls.fd_pwrite < 300);
});

test('only on wasmer are the records between changed ones written', (t) => {
  const source = '10 OPEN "F" AS 1 LEN=2: FIELD 1,2 AS A$: LSET A$="ab": FOR R=1 TO 99 STEP 2: PUT 1,R: NEXT: PRINT 0';
  const { bytes } = buildSource(source, { dialect: 'gwbasic' });
  for (const [asWasmer, writes] of [
    [false, 50],
    [true, 1],
  ]) {
    const { calls, file } = run(bytes, '', { asWasmer, files: { F: '..'.repeat(100) } });
    t.deepEqual([calls.fd_pwrite, String(file)], [writes, 'ab..'.repeat(50)]);
  }
});

test('where a signal would lose them, changes are written once there are 16 KiB', (t) => {
  const source = `10 INPUT N: OPEN "F" AS 1 LEN=64: FOR R=1 TO 1024: GET 1: NEXT
20 FOR R=1 TO N: PUT 1,2*R: PUT 1,2*R: NEXT: PRINT 0`;
  const { bytes } = buildSource(source, { dialect: 'gwbasic' });
  const writes = (count) => run(bytes, count, { asWasmer: true, files: { F: Buffer.alloc(2 ** 16) } }).calls.fd_pwrite;
  t.is(writes(255), 1);
  t.is(writes(256), 2);
});

/** The status of a run under a memory limit, with a file F of 4 MB. */
function statusWithin(mebibytes, source) {
  const files = memoryFiles(new Map([['F', Buffer.alloc(4_096_000)]]));
  const system = {
    streams: { read: () => 0, write: () => {}, isTerminal: () => false },
    files,
    args: [],
    environment: {},
  };
  const { bytes } = buildSource(source, { dialect: 'gwbasic' });
  const { machine, run } = fromModule(bytes, system, { memoryLimit: mebibytes * 2 ** 20 });
  return machine.finish(run());
}

test('a cache takes no more than its share of a memory limit', (t) => {
  const source = `10 OPEN "F" AS 1 LEN=4096: FOR I=0 TO 999: GET 1,1+INT(1000*RND): NEXT
20 N=LOF(1)/5: DIM A(N): A(N*RND)=1: PRINT A(N*RND)`;
  t.is(statusWithin(4, source), 0);
});

test('nor does it take the room of an erased array, which is as large as the file', (t) => {
  const source = `10 OPEN "F" AS 1 LEN=4096: N=LOF(1)*.27: DIM A(N): A(N*RND)=1: PRINT A(N*RND): ERASE A
20 FOR I=0 TO 999: GET 1,1+INT(1000*RND): NEXT
30 DIM A(N): A(N*RND)=1: PRINT A(N*RND)`;
  t.is(statusWithin(7, source), 0);
});
