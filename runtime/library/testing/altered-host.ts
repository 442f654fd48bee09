import { FDSTAT, WASI_MODULE, WASMER_OUTPUT } from '../../abi/wasi.js';
import { memoryFiles, reader } from '../../host/memory-system.js';
import { createWasi } from '../../host/wasi.js';

/** `alter` gets the usual calls and a view of the memory, and gives those that are to differ. */
export function runOnHost(bytes, alter, { input = '', files = {}, asWasmer = false } = {}) {
  const [written, pieces, entries] = [{ 1: '', 2: '' }, [Buffer.from(input)], new Map(Object.entries(files))];
  const write = (fd, text) => (written[fd] += Buffer.from(text));
  const streams = { read: reader(() => pieces.pop()), write, isTerminal: () => false };
  const instance = {
    get memory() {
      return exports.memory;
    },
  };
  const usual = createWasi({ streams, files: memoryFiles(entries), args: [], environment: {} }, instance);
  const view = () => new DataView(exports.memory.buffer);
  const describeAsWasmer = (_, result) => {
    view().setUint8(result + FDSTAT.type, WASMER_OUTPUT.type);
    view().setUint16(result + FDSTAT.flags, WASMER_OUTPUT.flags, true);
    view().setBigUint64(result + FDSTAT.rights, BigInt(WASMER_OUTPUT.rights), true);
    return 0;
  };
  const calls = { ...usual, ...(asWasmer && { fd_fdstat_get: describeAsWasmer }), ...alter(usual, view) };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
    [WASI_MODULE]: calls,
  });
  try {
    exports._start();
  } catch ({ status }) {
    exports.finishRun();
    return { status, stdout: written[1], stderr: written[2], files: entries };
  }
}
