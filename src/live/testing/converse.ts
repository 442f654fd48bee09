import { assertText } from '../../../conformance/testing/case-file.js';
import { memoryFiles } from '../../../runtime/host/memory-system.js';
import { openSession } from '../../driver/launch.js';
import { startOfSession } from '../../driver/session-start.js';

/**
 * Types `lines` into an interactive session in this process. They may come from a generator, which is given `seen`.
 * A program's questions take `replies`, if there are such. `output` is both streams, in order. With `keepsCopies`,
 * `copies` has the text of each copy that it keeps.
 */
export function converse(
  dialect,
  lines,
  { files = {}, file = '', replies, takeInterrupt, confirm, keepsCopies, ...given } = {},
) {
  const written = [];
  const text = (...fds) =>
    Buffer.concat(written.flatMap(({ fd, bytes }) => (fds.includes(fd) ? bytes : []))).toString();
  const seen = { files: new Map(Object.entries(files)), copies: [], compilations: 0, output: () => text(1, 2) };
  const [typed, answered] = [typeof lines === 'function' ? lines(seen) : lines, replies].map((each) =>
    each?.[Symbol.iterator](),
  );
  const options = { strict: false, extended: false, optimize: true, ...given };
  const system = {
    streams: {
      read: () => 0,
      write: (fd, bytes) => written.push({ fd, bytes: bytes.slice() }),
      isTerminal: () => false,
    },
    files: memoryFiles(seen.files),
    args: [file, ...(given.args ?? [])],
    environment: { USER: 'tester' },
  };
  const keyboard = {
    readLine: (isReply) => ((isReply && answered) || typed).next().value,
    confirm,
    takeInterrupt: () => takeInterrupt?.(seen.session.runtime) ?? false,
  };
  seen.session = openSession(dialect, keyboard, {
    ...options,
    system,
    file,
    library: { files: system.files, folders: ['.'] },
    replaceFile: (path, contents) => seen.files.set(path.replace(/^\.\//, ''), contents),
    safekeeping: keepsCopies && {
      files: system.files,
      keepCopy: (_, contents) => `copy ${seen.copies.push(Buffer.from(contents).toString())}`,
    },
    compiling(action) {
      seen.compilations++;
      return action();
    },
  });
  const contents = typeof files[file] === 'string' ? Buffer.from(files[file]) : (files[file] ?? '');
  seen.session.runtime.machine.finish(
    seen.session.run(startOfSession({ file, contents }, { ...options, dialect }).start.lines),
  );
  const texts = Object.fromEntries([...seen.files].map(([path, bytes]) => [path, Buffer.from(bytes).toString()]));
  return { ...seen, texts, output: text(1, 2), stdout: text(1), stderr: text(2) };
}

/**
 * Checks a session against a transcript, in which what is typed follows `> `. A line that ends in … matches as a
 * prefix, and one that ends in ^C is typed with Ctrl-C waiting. Returns the result of `converse`.
 */
export function assertTranscript(t, dialect, transcript, options) {
  const rows = transcript.replace(/^\n/, '').trimEnd().split('\n');
  const margin = /^ */.exec(rows[0])[0].length;
  const lines = rows.map((row) => row.slice(margin));
  let [shown, read, isPressed] = ['', 0, false];
  function* typed(seen) {
    for (const line of lines.filter((each) => each.startsWith('> '))) {
      shown += `${seen.output().slice(read)}${line}\n`;
      [read, isPressed] = [seen.output().length, line.endsWith('^C')];
      yield line.slice(2).replace(/ *\^C$/, '');
    }
  }
  let looks = 0;
  const takeInterrupt = () => isPressed && ++looks % LOOKS_BEFORE_INTERRUPT === 0 && !(isPressed = false);
  const result = converse(dialect, typed, { takeInterrupt, ...options });
  assertText(t, shown + result.output.slice(read), lines.join('\n'));
  return result;
}

/** Ctrl-C is pressed at this poll, by which time a loop is well under way. */
const LOOKS_BEFORE_INTERRUPT = 3;
