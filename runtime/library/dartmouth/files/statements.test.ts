import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { scratchFolder, startCli } from '../../../../conformance/testing/command.js';
import { buildSource, runModule, runSource } from '../../../../conformance/testing/harness.js';
import { fromModule } from '../../../../src/driver/runnable.js';
import { Errno } from '../../../abi/wasi.js';
import { memoryFiles } from '../../../host/memory-system.js';
import { writesFiles } from '../../../host/module-file.js';
import { SystemError } from '../../../host/system.js';
import { numericFile, stringFile } from './testing/random-file.js';

const LIST_NUMBERS = '10 file #1: "f"\n20 if end #1 then 40\n30 read #1: x \\ print x; \\ goto 20\n40 end\n';
const contentsOf = ({ files }) => Buffer.from(files.get('f'));

test('version 1 files open', (t) => {
  t.is(runSource(LIST_NUMBERS, { files: { f: numericFile([1.5, -2]) } }).output, ' 1.5 -2 \n');
  t.is(runSource(LIST_NUMBERS, { files: { f: numericFile([7], { kind: 2 }) }, extended: true }).output, ' 7 \n');
  const words = '10 file #1: "f" \\ read #1: a$, b$, c$ \\ print a$; "|"; b$; "|"; c$; mar(#1)';
  t.is(runSource(words, { files: { f: stringFile(['abcd', '', 'e'], 4) } }).output, 'abcd||e 4 \n');
});

test('random files are written in the documented layout', (t) => {
  const numbers = '10 file #1: "f" \\ write #1: 1 / 3, -z';
  t.deepEqual(contentsOf(runSource(numbers)), numericFile([1 / 3, 0]));
  t.deepEqual(contentsOf(runSource(numbers, { extended: true })), numericFile([1 / 3, 0], { kind: 2 }));
  const strings = '10 file #1: "f" \\ margin #1: 3 \\ write #1: "abcd", "xyz" \\ reset #1: 1 \\ write #1: "e"';
  t.deepEqual(contentsOf(runSource(strings)), stringFile(['abc', 'e'], 3));
});

test('bytes after the counted records are no part of the file', (t) => {
  t.is(runSource(LIST_NUMBERS, { files: { f: numericFile([1, 2, 3], { count: 2 }) } }).output, ' 1  2 \n');
});

const UNUSABLE = {
  'cut inside its header': [numericFile([1]).subarray(0, 12), /Damaged/],
  'cut inside a record': [numericFile([1, 2]).subarray(0, -1), /Damaged/],
  'with a count that wraps around': [numericFile([1], { count: 2 ** 32 - 1 }), /Damaged/],
  'of an unknown kind': [numericFile([1], { kind: 9 }), /Damaged/],
  'with too wide a margin': [numericFile([], { kind: 3, margin: 4096 }), /Damaged/],
  'whose line ends were converted': [
    Buffer.from(numericFile([1]).toString('latin1').replace('\n', '\r\n'), 'latin1'),
    /Damaged/,
  ],
  'of a later version': [numericFile([1], { version: 2 }), /newer version/],
  'of the other precision': [numericFile([1], { kind: 2 }), /convert-numeric-file/],
  'that is a picture': [Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1'), /Neither text nor/],
  'of bare doubles': [Buffer.from(Float64Array.of(1, 2).buffer), /Neither text nor/],
};

for (const [name, [bytes, message]] of Object.entries(UNUSABLE)) {
  test(`a file ${name} is refused and left as it was`, (t) => {
    const result = runSource('10 file #1: "f"\n20 scratch #1 \\ write #1: 5', { files: { f: Buffer.from(bytes) } });
    t.is(result.status, 1);
    t.regex(result.stderr, /^File "f": .* in 10\b/);
    t.regex(result.stderr, message);
    t.deepEqual(contentsOf(result), bytes);
  });
}

test('a record that no program can have written is refused', (t) => {
  const tooLong = stringFile(['ab'], 2).fill(3, 16, 17);
  for (const [f, variable] of [
    [numericFile([NaN]), 'x'],
    [tooLong, 'x$'],
  ]) {
    const { output } = runSource(`10 file #1: "f"\n20 read #1: ${variable}`, { files: { f } });
    t.is(output, 'File "f": Damaged random-access file in 20\n');
  }
});

test('records written before an error are in the file', (t) => {
  const result = runSource('10 file #1: "f"\n20 write #1: 1, 2, a(11)');
  t.is(result.status, 1);
  t.deepEqual(contentsOf(result), numericFile([1, 2]));
});

test('lines of any length cross the buffer unchanged', (t) => {
  const text = [0, 1, 127, 128, 129, 130, 16_383, 40_000].map(
    (length) => `${'ab é,'.repeat(length).slice(0, length)}\n`,
  );
  const copy = '10 margin 0 \\ file #1: "f"\n20 if end #1 then 40\n30 linput #1: a$ \\ print a$ \\ goto 20\n40 end';
  t.is(runModule(buildSource(copy).bytes, { files: { f: text.join('') } }).stdout, text.join(''));
});

/** Runs a program on a disk that holds `room` bytes of each file, and on which `readOnly` files cannot be changed. */
function runOnDisk(source, { room = Infinity, readOnly = {}, forbidden = false }) {
  const files = new Map(Object.entries(readOnly));
  const disk = memoryFiles(files);
  let output = '';
  const open = (path, how) => {
    if (forbidden || (how.access !== 'read' && path in readOnly)) throw new SystemError(Errno.access);
    const file = disk.open(path, how);
    const write = (bytes, offset = file.status().size) => {
      if (offset >= room) throw new SystemError(Errno.noSpace);
      return file.write(bytes.subarray(0, room - offset), offset);
    };
    return { ...file, write };
  };
  const streams = { read: () => 0, write: (_, bytes) => (output += Buffer.from(bytes)), isTerminal: () => false };
  const system = { streams, files: { ...disk, open }, args: ['test'], environment: {} };
  const { machine, run } = fromModule(buildSource(source).bytes, system, {});
  return { status: machine.finish(run()), output, files };
}

test('a file that cannot be closed is reported at the end of its own unit', (t) => {
  const writer = '10 file #1: "f" \\ print #1: "lost" \\ call "t"';
  const other = '30 sub "t"\n40 print "t"\n50 subend';
  const outputOf = (...lines) => runOnDisk(lines.join('\n'), { room: 0 }).output;
  t.is(outputOf(writer, '20 end', other), 't\nFile "f": No space left on the disk in 20\n');
  t.is(
    outputOf('1 call "s"', '2 end', '3 sub "s"', writer, '20 subend', other),
    't\nFile "f": No space left on the disk in 20 of subprogram "s"\n',
  );
});

test('a full disk stops a program that goes on printing', (t) => {
  const { status, output } = runOnDisk('10 file #1: "f"\n20 print #1: "again" \\ goto 20', { room: 20_000 });
  t.deepEqual([status, output], [1, 'File "f": No space left on the disk in 20\n']);
});

test('a full disk is reported when the file is closed', (t) => {
  const { status, output } = runOnDisk('10 file #1: "f"\n20 print #1: "too long"', { room: 3 });
  t.deepEqual([status, output], [1, 'File "f": No space left on the disk in 20\n']);
});

test('a full disk leaves a random file whole', (t) => {
  const result = runOnDisk('10 file #1: "f"\n20 n = n + 1 \\ write #1: n \\ goto 20', { room: 20_001 });
  t.is(result.status, 1);
  const kept = runSource(LIST_NUMBERS, { files: { f: contentsOf(result) } });
  const numbers = kept.stdout.trim().split(/\s+/).map(Number);
  t.is(kept.status, 0);
  t.true(numbers.length > 2000 && numbers.every((number, index) => number === index + 1));
});

test('a read-only file can be read, and not written', (t) => {
  const source = '10 file #1: "f" \\ linput #1: a$ \\ print a$; per(#1, "print")\n20 print #1: "more"';
  const { output } = runOnDisk(source, { readOnly: { f: 'text\n' } });
  t.is(output, 'text 0 \nFile "f": Cannot write into file in 20: permission denied\n');
});

test('a file that may not be opened at all says so', (t) => {
  const { output } = runOnDisk('10 file #1: "f"', { forbidden: true });
  t.is(output, 'File "f": Could not open file in 10: permission denied\n');
});

test('what was written before Ctrl-C is in the files', async (t) => {
  const source = `10 file #1: "text" \\ file #2: "numbers" \\ file #3: ":error_output"
20 print #1: "kept"; \\ write #2: 4, 5 \\ print #3: "ready"
30 goto 30`;
  const cwd = scratchFolder(t, { 'spin.basic': source });
  const { child, ended } = startCli(['run', 'spin.basic'], { cwd });
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  t.is((await ended).status, 130);
  t.is(readFileSync(join(cwd, 'text'), 'utf8'), 'kept\n');
  t.deepEqual(readFileSync(join(cwd, 'numbers')), numericFile([4, 5]));
});

test('a module shows whether it can write a file', (t) => {
  const writes = (statement) => writesFiles(buildSource(`10 file #1: "f"\n20 ${statement}`).bytes);
  const writing = [
    'print #1: 1',
    'write #1: 1',
    'scratch #1',
    'mat print #1: a\n30 dim a(1)',
    'mat write #1: a\n30 dim a(1)',
  ];
  t.true(writing.every(writes));
  t.false(['input #1: x', 'read #1: x', 'reset #1', 'if end #1 then 10', 'print lof(#1)'].some(writes));
});
