import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';
import { runSource } from '../../conformance/testing/harness.js';
import { preloading } from './testing/waiting.js';

/** Kills the command at each of its file operations in turn, and gives what `look` sees after each, the last run whole. */
async function afterEachKill(args, options, look) {
  const seen = [];
  for (let isDone = false; !isDone;) {
    const env = { ...options.env, KILL_AT: String(seen.length + 1) };
    const { status, signal } = await runCli(args, { ...options, env, nodeOptions: preloading('kill-at-call.js') });
    isDone = signal === null;
    seen.push(status ? `status ${status}` : await look());
  }
  return seen;
}

async function leavesOldOrNew(t, { files, target, args, input }) {
  const cwd = scratchFolder(t, files);
  const [old, read] = [Buffer.from(files[target]).toString('hex'), () => fs.readFileSync(join(cwd, target), 'hex')];
  const seen = await afterEachKill(args, { cwd, input }, read);
  t.true(seen.length > 2, 'it was never killed');
  t.not(seen.at(-1), old);
  t.deepEqual(new Set(seen), new Set([old, seen.at(-1)]));
}

test.serial('killing SAVE leaves the old book or the new one', leavesOldOrNew, {
  files: { 'B.beysik': '10 PRINT 1\n' },
  target: 'B.beysik',
  args: ['repl', '--dialect', 'beysik'],
  input: "10 PRINT 2\n20 PRINT 3\nSAVE 'B'\n",
});

test.serial('killing build leaves the old module or the new one', leavesOldOrNew, {
  files: { 'p.basic': '10 print 1\n', 'p.wasm': 'the old module' },
  target: 'p.wasm',
  args: ['build', 'p.basic'],
});

test.serial('killing convert-numeric-file leaves the old file or the new one', leavesOldOrNew, {
  files: { d: runSource('10 file #1: "d"\n20 write #1: 1, 2, 3\n').files.get('d') },
  target: 'd',
  args: ['convert-numeric-file', 'd', 'd'],
});

test.serial('killing a cache write leaves no entry or a whole one', async (t) => {
  const cwd = scratchFolder(t, { 'p.basic': '10 print 1\n' });
  const cache = join(cwd, 'cache');
  const entries = () =>
    fs
      .readdirSync(cache)
      .filter((name) => name.endsWith('.module'))
      .map((name) => fs.readFileSync(join(cache, name), 'hex'));
  const options = { cwd, env: { BASJIT_CACHE_DIR: cache } };
  const seen = await afterEachKill(['run', 'p.basic'], options, () => entries().join());
  t.true(seen.length > 2, 'it was never killed');
  t.deepEqual(new Set(seen), new Set(['', seen.at(-1)]));
  const again = await runCli(['run', '--timings', 'p.basic'], options);
  t.is(again.stdout, ' 1 \n');
  t.regex(again.stderr, /cache +hit/);
});
