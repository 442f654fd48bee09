import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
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

/** The project's folder, seen from `dist`. */
export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
export const CLI = join(ROOT, 'dist/bin/basjit.cjs');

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
  let diagnostics;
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
    const prepared = completeSync(run.prepare());
    diagnostics = prepared.diagnostics;
    const runnable = prepared.executable && completeSync(run.start(prepared.executable, system, options));
    return runnable && { machine: runnable.machine, run: () => completeSync(run.execute(runnable)) };
  });
  return { diagnostics, ...result };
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

/** Starts the real command line. `ended` gives its status and what it wrote. */
export function startCli(args, { cwd, env, nodeOptions = [] } = {}) {
  const child = spawn(process.execPath, [...nodeOptions, CLI, ...args], {
    cwd,
    env: { ...process.env, BASJIT_CACHE_DIR: join(ROOT, 'dist/test-cache'), ...env },
  });
  const written = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (written[name] += text));
  child.stdin.on('error', () => {});
  const ended = new Promise((resolve) =>
    child.on('close', (status, signal) => resolve({ ...written, status, signal })),
  );
  return { child, written, ended };
}

export function runCli(args, { input = '', ...options } = {}) {
  const { child, ended } = startCli(args, options);
  child.stdin.end(input);
  return ended;
}

/** A folder with the given files, which is removed when the test ends. */
export function scratchFolder(t, files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'basjit-')));
  t.teardown(() => fs.rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), contents);
  }
  return folder;
}
