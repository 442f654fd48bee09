/** GW-BASIC's locks within one run, its records against a model, and a disk that fills. */
import test from 'ava';
import fc from 'fast-check';
import { buildSource, runModule } from '../../../../conformance/testing/harness.js';
import { fromModule } from '../../../../src/driver/runnable.js';
import { FILE_SERVICE_DESCRIPTOR } from '../../../abi/file-service.js';
import { Errno, WASI_MODULE } from '../../../abi/wasi.js';
import { memoryFiles } from '../../../host/memory-system.js';
import { SystemError } from '../../../host/system.js';
import { createWasi } from '../../../host/wasi.js';

const build = (source) => buildSource(source, { dialect: 'gwbasic' }).bytes;

/** A program that prints the error of each line, or 0. */
function trying(lines) {
  const steps = lines.map((line, at) => `${at + 2} ${line}: PRINT E;: E=0`);
  return build(['1 ON ERROR GOTO 99', ...steps, '98 END', '99 E=ERR: RESUME NEXT'].join('\n'));
}

function checkErrors(t, steps, run = runModule) {
  const errors = run(trying(steps.map(([line]) => line))).stdout.match(/\d+/g);
  t.deepEqual(
    steps.map(([line], at) => [line, Number(errors[at])]),
    steps,
  );
}

test('LOCK keeps a range of bytes from other numbers, and UNLOCK must name just that range', (t) =>
  checkErrors(t, [
    ['OPEN "F" AS 1 LEN=10: OPEN "F" AS 2 LEN=5: LOCK 1,2 TO 3: PUT 1,2', 0],
    ['GET 2,2: PUT 2,7: LOCK 2,TO 2', 0],
    ['GET 2,3', 70],
    ['PUT 2,6', 70],
    ['LOCK 1,3', 70],
    ['UNLOCK 1,2', 70],
    ['LOCK 1,0', 63],
    ['UNLOCK 1,2 TO 3: GET 2,3', 0],
    ['LOCK 1', 70],
    ['CLOSE 2: LOCK 1', 0],
    ['LOCK 2', 52],
  ]));

test('a sequential file is locked whole', (t) =>
  checkErrors(t, [
    ['OPEN "O",1,"F": PRINT #1,1,2: CLOSE: OPEN "I",1,"F": OPEN "I",2,"F": LOCK 1,9: INPUT #1,X', 0],
    ['INPUT #2,X', 70],
    ['UNLOCK 1: INPUT #2,X', 0],
  ]));

test("OPEN's LOCK denies that access to others, and is itself refused if one has it", (t) =>
  checkErrors(t, [
    ['OPEN "F" ACCESS READ LOCK WRITE AS 1', 0],
    ['OPEN "F" FOR INPUT LOCK WRITE AS 2', 0],
    ['OPEN "F" ACCESS WRITE SHARED AS 3', 70],
    ['OPEN "F" AS 3', 70],
    ['OPEN "F" ACCESS READ LOCK READ AS 3', 70],
    ['OPEN "F" SHARED AS 3: GET 3,1', 0],
    ['PUT 3,1', 75],
    ['CLOSE: OPEN "F" LOCK READ WRITE AS 1: PUT 1,1', 0],
  ]));

test('where the host keeps no locks, asking for one is an error, and a wildcard spares the files that were there', (t) => {
  const onPlainWasi = (bytes) => {
    let stdout = '';
    const write = (fd, text) => fd === 1 && (stdout += Buffer.from(text));
    const streams = { read: () => 0, write, isTerminal: () => false };
    const instance = {};
    const usual = createWasi(
      { streams, files: memoryFiles(new Map([['OLD', '']])), args: [], environment: {} },
      instance,
    );
    const fd_write = (fd, ...rest) =>
      fd === FILE_SERVICE_DESCRIPTOR ? Errno.badDescriptor : usual.fd_write(fd, ...rest);
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
      [WASI_MODULE]: { ...usual, fd_write },
    });
    instance.memory = exports.memory;
    t.throws(exports._start, { any: true });
    return { stdout };
  };
  const steps = [
    ['OPEN "F" SHARED AS 1: PUT 1,1', 0],
    ['LOCK 1', 73],
    ['CLOSE: OPEN "F" LOCK WRITE AS 1', 73],
    ['KILL "*.*"', 75],
    ['KILL "F"', 53],
    ['KILL "OLD"', 0],
  ];
  checkErrors(t, steps, onPlainWasi);
});

/** Runs a module on a disk that holds `room` bytes of a file, until any file is deleted. `onWrite` sees each write. */
function runOnDisk(bytes, { room = Infinity, files = {}, input = '', onWrite }) {
  const entries = new Map(Object.entries(files));
  const disk = memoryFiles(entries);
  const open = (path, how) => {
    const file = disk.open(path, how);
    const write = (data, offset) => {
      if (offset >= room) throw new SystemError(Errno.noSpace);
      onWrite?.(offset, data.length);
      return file.write(data.subarray(0, room - offset), offset);
    };
    return { ...file, write };
  };
  let [output, unread] = ['', Buffer.from(input)];
  const read = (buffer) => {
    const count = unread.copy(buffer);
    unread = unread.subarray(count);
    return count;
  };
  const streams = { read, write: (_, text) => (output += Buffer.from(text)), isTerminal: () => false };
  const remove = () => (room = Infinity);
  const { machine, run } = fromModule(
    bytes,
    { streams, files: { ...disk, open, remove }, args: [], environment: {} },
    {},
  );
  return { status: machine.finish(run()), output, text: Buffer.from(entries.get('F')).toString('latin1') };
}

test('PUT writes its own records and no others, in whatever order they come', (t) => {
  const module = build(`10 OPEN "F" AS 1 LEN=3: FIELD 1,3 AS R$: INPUT N: DIM P(N): FOR I=1 TO N: INPUT P(I): NEXT
20 LSET R$="new": FOR I=1 TO N: PUT 1,P(I): NEXT`);
  const records = fc.array(fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 9000 })), {
    maxLength: 30,
  });
  const property = fc.property(records, (numbers) => {
    const written = new Set();
    const onWrite = (offset, count) =>
      Array.from({ length: count }, (_, at) => written.add(1 + Math.floor((offset + at) / 3)));
    const input = [numbers.length, ...numbers, ''].join('\n');
    const { text } = runOnDisk(module, { files: { F: 'old'.repeat(9000) }, input, onWrite });
    t.deepEqual([...written].sort(), [...new Set(numbers)].sort());
    t.is(text, Array.from({ length: 9000 }, (_, at) => (numbers.includes(at + 1) ? 'new' : 'old')).join(''));
  });
  fc.assert(property, { seed: 24, numRuns: 50 });
});

for (const mode of ['OUTPUT', 'APPEND']) {
  const printing = (count) =>
    `10 OPEN "F" FOR ${mode} AS 1\n20 FOR I=1 TO ${count}: PRINT #1,"x";: NEXT\n30 CLOSE: END`;

  test(`a full disk is one error under ${mode}, whether PRINT, CLOSE or the EOF marker meets it`, (t) => {
    for (const [count, room, line] of [
      [40_000, 10, 20],
      [11, 10, 30],
      [10, 10, 30],
    ]) {
      t.like(runOnDisk(build(printing(count)), { room }), { status: 1, output: `File "F": Disk full in ${line}\n` });
      const trapping = `5 ON ERROR GOTO 40\n${printing(count)}\n40 PRINT ERR;ERL: INPUT X: CLOSE: END`;
      t.like(runOnDisk(build(trapping), { room, input: '1\n' }), { status: 0, output: ` 61  ${line} \n? ` });
    }
  });

  test(`a program that makes room and resumes loses nothing under ${mode}`, (t) => {
    const source = `5 ON ERROR GOTO 40\n${printing(40_000)}\n40 KILL "JUNK": RESUME`;
    t.like(runOnDisk(build(source), { room: 100, files: { JUNK: '' } }), {
      status: 0,
      output: '',
      text: `${'x'.repeat(40_000)}\x1a`,
    });
  });
}
