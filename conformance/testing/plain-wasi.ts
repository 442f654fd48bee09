import fs from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { WASI } from 'node:wasi';
import { scratchFolder } from './command.js';

// Node 20's WASI aborts when a fast call follows `memory.grow`.
setFlagsFromString('--no-turbo-fast-api-calls');

/** Runs a built module on `node:wasi`, with none of basjit's host. `folder` is the one that it may use. */
export function runOnWasi(t, bytes, { input = '', files = {}, args = [], env = {}, file = 'test.wasm' } = {}) {
  const folder = scratchFolder(t, files);
  const streams = scratchFolder(t, { input });
  const stdin = fs.openSync(join(streams, 'input'), 'r');
  const stdout = fs.openSync(join(streams, 'output'), 'a');
  const wasi = new WASI({
    version: 'preview1',
    args: [file, ...args],
    env: { USER: 'tester', ...env },
    preopens: { '.': folder },
    stdin,
    stdout,
    stderr: stdout,
  });
  try {
    const status = wasi.start(new WebAssembly.Instance(new WebAssembly.Module(bytes), wasi.getImportObject()));
    return { status, output: fs.readFileSync(join(streams, 'output'), 'utf8'), folder };
  } finally {
    for (const fd of [stdin, stdout]) fs.closeSync(fd);
  }
}
