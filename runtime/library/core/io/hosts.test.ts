/** What the library does on hosts that behave in ways that are legal, but not those of basjit's own. */
import test from 'ava';
import { buildSource } from '../../../../conformance/testing/harness.js';
import { Errno, FileType, SUBSCRIPTION } from '../../../abi/wasi.js';
import { runOnHost } from '../../testing/altered-host.js';

const runOn = (source, ...rest) => runOnHost(buildSource(source).bytes, ...rest);

test('reads and writes may each move only a few bytes', (t) => {
  const shortened = (usual, view) =>
    Object.fromEntries(
      ['fd_read', 'fd_pread', 'fd_write', 'fd_pwrite'].map((name) => [
        name,
        (fd, vectors, ...rest) => {
          view().setUint32(vectors + 4, Math.min(7, view().getUint32(vectors + 4, true)), true);
          return usual[name](fd, vectors, ...rest);
        },
      ]),
    );
  const source = `10 input n \\ file #1: "text" \\ file #2: "random"
20 for i = 1 to n \\ input #1: x \\ write #2: x \\ next i
30 file #2: "random" \\ for i = 1 to n \\ read #2: x \\ s = s + x \\ next i
40 print s \\ print #1: "done"`;
  const text = Array.from({ length: 5000 }, (_, at) => `${at + 1}\n`).join('');
  const result = runOn(source, shortened, { input: '0000005000\n', files: { text } });
  t.like(result, { status: 0, stdout: `?  ${(5000 * 5001) / 2} \n`, stderr: '' });
  t.is(Buffer.from(result.files.get('text')).toString(), `${text}done\n`);
});

for (const name of ['fd_read', 'fd_write']) {
  test(`while ${name} is not ready, the program sleeps for ever longer, up to 10 ms`, (t) => {
    const pauses = [];
    const unready = (usual, view) => ({
      [name]: (...args) => (pauses.length < 12 ? Errno.again : usual[name](...args)),
      poll_oneoff: (subscription) => (
        pauses.push(Number(view().getBigUint64(subscription + SUBSCRIPTION.timeout, true))),
        0
      ),
    });
    t.like(runOn('10 input x \\ print 2 * x', unready, { input: '21\n' }), { status: 0, stdout: '?  42 \n' });
    t.deepEqual(
      pauses,
      Array.from({ length: 12 }, (_, at) => Math.min(50_000 * 2 ** at, 1e7)),
    );
  });
}

test('an I/O error on standard output is a closed pipe only where the host does not say what that is', (t) => {
  const failing = (type) => (usual, view) => ({
    fd_fdstat_get: (_, result) => (view().setUint8(result, type), 0),
    fd_write: (fd, ...rest) => (fd === 1 ? Errno.io : usual.fd_write(fd, ...rest)),
  });
  const endless = '10 print 1 \\ goto 10';
  t.like(runOn(endless, failing(FileType.unknown)), { status: 0, stderr: '' });
  for (const type of [FileType.regular, FileType.stream])
    t.like(runOn(endless, failing(type)), { status: 1, stderr: 'I/O error in 10\n' });
});

test('files are written out before each wait for input', (t) => {
  const seen = [];
  const watching = (usual, view) => ({
    fd_write: (fd, vectors, ...rest) => (
      fd > 2 && seen.push(view().getUint32(vectors + 4, true)),
      usual.fd_write(fd, vectors, ...rest)
    ),
    fd_read: (...args) => (seen.push('read'), usual.fd_read(...args)),
  });
  runOn('10 file #1: "f" \\ print #1: "four" \\ input x', watching, { input: '1\n' });
  t.deepEqual(seen, ['four\n'.length, 'read']);
});

for (const written of [0, 3, 9]) {
  test(`text is in its file once after an interrupt that comes when ${written} of its 9 bytes are written`, (t) => {
    let isFirst = true;
    const interrupting = (usual, view) => ({
      fd_write(fd, vectors, ...rest) {
        if (fd <= 2 || !isFirst) return usual.fd_write(fd, vectors, ...rest);
        isFirst = false;
        view().setUint32(vectors + 4, written, true);
        usual.fd_write(fd, vectors, ...rest);
        throw { status: 130 };
      },
    });
    const { files } = runOn('10 file #1: "f" \\ print #1: "new line"', interrupting, { files: { f: 'old\n' } });
    t.is(Buffer.from(files.get('f')).toString(), 'old\nnew line\n');
  });
}

const failingOutput = (errno) => (usual) => ({
  fd_write: (fd, ...rest) => (fd === 1 ? errno : usual.fd_write(fd, ...rest)),
});

test('output that is found lost on the way to a message ends the run there, with its files whole', (t) => {
  const source = '10 file #1: "f" \\ print #1: "kept"\n20 print "lost"\n30 let x = 1/0\n40 print #1: "late"';
  const [gone, full] = [Errno.brokenPipe, Errno.noSpace].map((errno) => runOn(source, failingOutput(errno)));
  t.like(gone, { status: 0, stderr: '' });
  t.like(full, { status: 1, stderr: 'No space left on the disk in 30\n' });
  for (const { files } of [gone, full]) t.is(Buffer.from(files.get('f')).toString(), 'kept\n');
});

test('a message ends the line of a buffer that is exactly full', (t) => {
  for (const count of [65_535, 65_536, 65_537]) {
    const source = `10 margin 0\n20 for i = 1 to ${count} \\ print "x"; \\ next i\n30 let y = 1/0\n40 print "z"`;
    t.like(
      runOn(source, () => ({})),
      { status: 0, stdout: `${'x'.repeat(count)}\nz\n`, stderr: 'Division by zero in 30\n' },
    );
  }
});

/** Returns each piece of output, and `read` for each read of the input. The clock moves by `step` ns as it is read. */
function piecesOf(source, { step = 0, ...options }) {
  const pieces = [];
  let time = 10n ** 9n;
  const watching = (usual, view) => ({
    clock_time_get: (_, __, result) => (view().setBigUint64(result, (time += BigInt(step)), true), 0),
    fd_read: (...args) => (pieces.push('read'), usual.fd_read(...args)),
    fd_write(fd, vectors, ...rest) {
      const [address, size] = [0, 4].map((offset) => view().getUint32(vectors + offset, true));
      pieces.push(Buffer.from(view().buffer, address, size).toString());
      return usual.fd_write(fd, vectors, ...rest);
    },
  });
  runOn(source, watching, options);
  return pieces;
}

test('prompts to a pipe are sent before input is read, and not while replies are at hand', (t) => {
  const source = '10 input a \\ input b \\ input c \\ print a + b + c \\ input d';
  t.deepEqual(piecesOf(source, { input: '1\n2\n3\n' }).slice(0, 4), ['? ', 'read', '? ?  6 \n? ', 'read']);
});

test('on wasmer only a flood is held back, until another line prints or time has passed', (t) => {
  const source = '10 for i = 1 to 300\n20 print "x"\n30 next i\n40 print "next"\n50 print "last"';
  const lines = (count) => Array(count).fill('x\n');
  const pieces = (step) => piecesOf(source, { asWasmer: true, step });
  t.deepEqual(pieces(0), [...lines(100), `${'x\n'.repeat(200)}next\n`, 'last\n']);
  t.deepEqual(pieces(1e6), [...lines(100), ...Array(10).fill('x\n'.repeat(20)), 'next\n', 'last\n']);
  t.deepEqual(pieces(20e6), [...lines(300), 'next\n', 'last\n']);
});
