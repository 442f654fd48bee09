/**
 * Compiles the task modules, which hold the code that the thread pool runs. There is one for 128-bit SIMD, and one that
 * V8 may widen to 256 bits. A short trial on the processor at hand decides whether the second is used.
 */
import { setFlagsFromString } from 'node:v8';
import { HOST_MODULE, TRIAL_PAGES } from '../../../runtime/abi/host-calls.js';
import { fromBase64 } from '../../../runtime/abi/text.js';
import { simd128, simd256 } from '../../../runtime/library/task-modules.js';

const TRIALS = 3;

const compile = (code: string): WebAssembly.Module =>
  new WebAssembly.Module(fromBase64(code) as Uint8Array<ArrayBuffer>);

/** Returns the modules to instantiate. If two export the same task, the later one's is to be used. */
export function taskModules(): WebAssembly.Module[] {
  const usual = compile(simd128);
  if (process.arch !== 'x64' || parseInt(process.versions.v8) < 13) return [usual];
  try {
    const joined = withWideRegisters(() => compile(simd256));
    const memory = new WebAssembly.Memory({ initial: TRIAL_PAGES, maximum: TRIAL_PAGES, shared: true });
    const [before, after] = [usual, joined].map((module) => trialOf(module, memory));
    return after.digest === before.digest && after.time < before.time ? [usual, joined] : [usual];
  } catch {
    return [usual];
  }
}

/**
 * V8 can join pairs of 128-bit operations into 256-bit ones. The feature is experimental, so it is on only while one
 * module is compiled, and that module is used only if it gives the same bits as the 128-bit one, and is faster.
 */
function withWideRegisters<T>(action: () => T): T {
  const flags = ['--experimental-wasm-revectorize', '--no-wasm-lazy-compilation'];
  flags.forEach((flag) => setFlagsFromString(flag));
  try {
    return action();
  } finally {
    ['--no-experimental-wasm-revectorize', '--wasm-lazy-compilation'].forEach((flag) => setFlagsFromString(flag));
  }
}

function trialOf(module: WebAssembly.Module, memory: WebAssembly.Memory): { digest: bigint; time: number } {
  const trial = new WebAssembly.Instance(module, { [HOST_MODULE]: { memory } }).exports.trial as () => bigint;
  const digest = trial();
  const times = Array.from({ length: TRIALS }, () => {
    const start = performance.now();
    trial();
    return performance.now() - start;
  });
  return { digest, time: Math.min(...times) };
}
