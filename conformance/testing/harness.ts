import { memoryFiles, normalizedPath, reader } from '../../runtime/host/memory-system.js';
import { tuneEngine } from '../../runtime/host/node-engine.js';
import { analyzeSource } from '../../src/driver/analyze.js';
import { generate, linkingFrom } from '../../src/driver/generate.js';
import { PRELOADED } from '../../src/driver/preloaded.js';
import { fromModule } from '../../src/driver/runnable.js';
import { ProgramRun } from '../../src/driver/run.js';
import { completeSync } from '../../src/driver/steps.js';
import { firstSource } from '../../src/source/find.js';

tuneEngine();

const bytesOf = (contents) => (typeof contents === 'string' ? Buffer.from(contents) : contents);
const DEFAULTS = {
  strict: false,
  extended: false,
  optimize: true,
  linksCallees: true,
  echo: false,
  input: '',
  files: {},
  args: [],
};

function withDefaults(options) {
  const extension = { beysik: 'beysik', bas: 'bas', ecma55: 'bas', gwbasic: 'bas' }[options.dialect] ?? 'basic';
  return { ...DEFAULTS, file: `test.${extension}`, ...options };
}

/** What `basjit build` makes: `bytes` and `program` are absent if there is an error. */
export function buildSource(source, given = {}) {
  const options = withDefaults(given);
  const { analysis, diagnostics } = analyzeSource({ file: options.file, contents: bytesOf(source) }, options);
  if (!analysis) return { diagnostics, linkDiagnostics: [] };
  const { optimize, observe, files } = options;
  const linking = linkingFrom(memoryFiles(new Map(Object.entries(files))));
  const generated = generate(analysis, { ...linking, optimize, observe, hasHost: false });
  return { analysis, diagnostics, linkDiagnostics: generated.diagnostics, ...generated.output };
}

/**
 * What `basjit run` does, in this process and on files in memory. `output` is both streams, in order. With
 * `linksCallees: false`, a file that is called by a constant name is compiled only when the call is reached.
 */
export function runSource(source, given = {}) {
  const options = withDefaults(given);
  let diagnostics, executable;
  const result = inMemory(options, (system, files) => {
    const run = new ProgramRun({ file: options.file, contents: bytesOf(source) }, options, {
      ...PRELOADED,
      callees: options.linksCallees ? { findFile: (paths) => firstSource(system.files, paths) } : undefined,
      liveOptions: () => ({
        ...options,
        system,
        quiet: true,
        library: { files: system.files, folders: ['.'] },
        replaceFile: (path, text) => files.set(normalizedPath(path), text),
      }),
    });
    ({ diagnostics, executable } = completeSync(run.prepare()));
    const runnable = executable && completeSync(run.start(executable, system, options));
    return runnable && { machine: runnable.machine, run: () => completeSync(run.execute(runnable)) };
  });
  return { diagnostics, executable, ...result };
}

/** The same for a module that is already built. */
export function runModule(bytes, given = {}) {
  const options = withDefaults(given);
  return inMemory(options, (system) => fromModule(bytes, system, options));
}

/** `start` gives something to run, unless the program was refused. */
function inMemory(options, start) {
  const files = new Map(Object.entries(options.files));
  const written = [];
  const input = [bytesOf(options.input)];
  const system = {
    streams: {
      read: reader(() => input.pop()),
      write: (fd, bytes) => written.push({ fd, bytes: bytes.slice() }),
      isTerminal: () => false,
    },
    viewer: options.viewer,
    files: memoryFiles(files),
    args: [options.file, ...options.args],
    environment: { USER: 'tester' },
    hasNodeStack: true,
  };
  const { machine, run } = start(system, files) || {};
  const status = machine ? machine.finish(run()) : 2;
  const text = (...fds) =>
    Buffer.concat(written.flatMap(({ fd, bytes }) => (fds.includes(fd) ? bytes : []))).toString();
  return { status, output: text(1, 2), stdout: text(1), stderr: text(2), files, screen: machine?.screen };
}
