import { memoryFiles } from '../../../runtime/host/memory-system.js';
import { openSession } from '../../driver/launch.js';

/** Types `lines` into an interactive session in this process. `output` is both streams, in order. */
export function converse(dialect, lines, { files = {}, takeInterrupt = () => false, ...options } = {}) {
  const written = [];
  const waiting = lines.toReversed();
  const system = {
    streams: { read: () => 0, write: (_, bytes) => written.push(bytes.slice()), isTerminal: () => false },
    files: memoryFiles(new Map(Object.entries(files))),
    args: [''],
    environment: {},
  };
  const keyboard = { readLine: () => waiting.pop(), takeInterrupt };
  let compilations = 0;
  const session = openSession(dialect, keyboard, {
    strict: false,
    extended: false,
    optimize: true,
    ...options,
    system,
    file: '',
    library: { files: system.files, folders: ['.'] },
    replaceFile() {},
    compiling(action) {
      compilations++;
      return action();
    },
  });
  session.run([]);
  return { session, compilations, output: Buffer.concat(written).toString() };
}
