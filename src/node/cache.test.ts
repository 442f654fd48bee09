import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';
import { FileCacheSlot, MAX_CACHE_BYTES, MAX_CACHE_ENTRIES } from './cache.js';
import { preloading } from './testing/waiting.js';

const ENTRY = { bytes: Buffer.from('a module'), diagnostics: [{ message: 'a warning' }] };
const slotFor = (source) => new FileCacheSlot(Buffer.from(source), {});

/** Gives the cache an empty folder, for this process. */
function freshCache(t) {
  const folder = (process.env.BASJIT_CACHE_DIR = join(scratchFolder(t), 'cache'));
  return { folder, paths: () => fs.readdirSync(folder).map((name) => join(folder, name)) };
}

function project(t, source) {
  const cwd = scratchFolder(t, { 'p.basic': source });
  const run = async (args = [], { cache = 'cache', ...options } = {}) => {
    const result = await runCli(['run', '--timings', ...args, 'p.basic'], {
      cwd,
      env: { BASJIT_CACHE_DIR: cache },
      ...options,
    });
    return { ...result, cache: /^cache +(.*)/m.exec(result.stderr)?.[1] };
  };
  return { cwd, run };
}

test.serial('a second run is a hit, with the same output and warnings, and without Binaryen', async (t) => {
  const { run } = project(t, '10 print -2^2\n');
  const nodeOptions = preloading('no-binaryen.js');
  t.regex((await run([], { nodeOptions })).stderr, /Binaryen was loaded/);
  t.like(await run(), { stdout: ' 4 \n', cache: 'miss' });
  const second = await run([], { nodeOptions });
  t.like(second, { status: 0, stdout: ' 4 \n', cache: 'hit' });
  t.regex(second.stderr, /^p.basic:1:10: warning/);
  t.notRegex((await run(['--quiet'])).stderr, /warning/);
});

test.serial('a file is checked without Binaryen, in every dialect', async (t) => {
  const cwd = scratchFolder(t, { p: '10 print 1\n' });
  t.like(await runCli(['check', '--quiet', 'p'], { cwd, nodeOptions: preloading('no-binaryen.js') }), {
    status: 0,
    stderr: '',
  });
});

test.serial('a built module runs without Binaryen', async (t) => {
  const { cwd } = project(t, '10 print 1\n');
  await runCli(['build', 'p.basic'], { cwd });
  t.like(await runCli(['run', 'p.wasm'], { cwd, nodeOptions: preloading('no-binaryen.js') }), {
    status: 0,
    stdout: ' 1 \n',
  });
});

test.serial('the text and each option that changes the module are in the key', async (t) => {
  const { cwd, run } = project(t, '10 print 1\n20 end\n');
  for (const args of [[], ['--strict'], ['--extended'], ['--no-optimize'], ['--dialect', 'ecma55']])
    t.like(await run(args), { cache: 'miss' }, args.join());
  t.like(await run(['--echo', '--memory-limit', '9']), { cache: 'hit' });
  fs.writeFileSync(join(cwd, 'p.basic'), '10 print 2\n20 end\n');
  t.like(await run(), { stdout: ' 2 \n', cache: 'miss' });
});

test.serial('a change to a called file shows at the next run', async (t) => {
  const { cwd, run } = project(t, '10 call "s"\n');
  for (const number of [1, 2]) {
    fs.writeFileSync(join(cwd, 's.basic'), `10 sub "s"\n20 print ${number}\n30 subend\n`);
    t.like(await run(), { stdout: ` ${number} \n` });
  }
});

test.serial('--no-cache writes nothing, and a cache that cannot be written does no harm', async (t) => {
  const { cwd, run } = project(t, '10 print 1\n');
  t.like(await run(['--no-cache']), { stdout: ' 1 \n', cache: 'not used' });
  // Permissions would not stop root.
  t.like(await run([], { cache: 'p.basic/cache' }), { status: 0, stdout: ' 1 \n', cache: 'miss' });
  t.deepEqual(fs.readdirSync(cwd), ['p.basic']);
});

test.serial('a damaged entry is a miss, and is replaced', (t) => {
  const { paths } = freshCache(t);
  slotFor('a').write(ENTRY);
  const [path] = paths();
  const sound = fs.readFileSync(path);
  for (let at = 0; at < sound.length; at++) {
    for (const damaged of [sound.subarray(0, at), sound.with(at, sound[at] ^ 1)]) {
      fs.writeFileSync(path, damaged);
      t.is(slotFor('a').read(), undefined);
    }
  }
  slotFor('a').write(ENTRY);
  t.deepEqual(slotFor('a').read(), ENTRY);
});

test.serial("an entry under another's name is a miss", (t) => {
  const { paths } = freshCache(t);
  for (const source of 'ab') slotFor(source).write(ENTRY);
  const [one, other] = paths();
  fs.copyFileSync(one, other);
  t.is([...'ab'].filter((source) => slotFor(source).read()).length, 1);
});

test.serial('the cache is private, and an entry that others could write is not used', (t) => {
  const { folder, paths } = freshCache(t);
  slotFor('a').write(ENTRY);
  t.deepEqual(
    [folder, ...paths()].map((path) => fs.statSync(path).mode & 0o777),
    [0o700, 0o600],
  );
  fs.chmodSync(paths()[0], 0o666);
  t.is(slotFor('a').read(), undefined);
});

test.serial('the entries used longest ago make room, and other files are left alone', (t) => {
  const { folder, paths } = freshCache(t);
  for (const source of ['used', 'unused']) slotFor(source).write(ENTRY);
  fs.writeFileSync(join(folder, 'notes.txt'), '');
  for (const path of paths()) fs.utimesSync(path, 1, 1);
  for (let index = 2; index < MAX_CACHE_ENTRIES; index++)
    fs.writeFileSync(join(folder, `${String(index).padStart(64, '0')}.module`), '');
  slotFor('used').read();
  slotFor('new').write(ENTRY);
  t.deepEqual(
    ['used', 'unused', 'new'].map((source) => !!slotFor(source).read()),
    [true, false, true],
  );
  t.is(paths().length, MAX_CACHE_ENTRIES + 1);
});

test.serial('the cache is bounded in bytes', (t) => {
  const { paths } = freshCache(t);
  slotFor('large').write(ENTRY);
  fs.truncateSync(paths()[0], MAX_CACHE_BYTES);
  fs.utimesSync(paths()[0], 1, 1);
  slotFor('new').write(ENTRY);
  t.is(paths().length, 1);
  t.truthy(slotFor('new').read());
});
