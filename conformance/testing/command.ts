/** For tests of the real command. Unlike `harness.ts`, this loads no compiler. */
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The project's folder, seen from `dist`. */
export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));

export const CLI = join(ROOT, 'dist/bin/basjit.cjs');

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
