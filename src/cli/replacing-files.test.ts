/** What a file keeps when a command replaces it, and when `renumber` must leave it alone. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CLI, runCli, scratchFolder } from '../../conformance/testing/command.js';
import { replaceFile } from '../../runtime/host/node-replace-file.js';
import { numericFile } from '../../runtime/library/dartmouth/files/testing/random-file.js';

const isRoot = process.geteuid() === 0;
const [OWNER, GROUP, COLLEAGUE] = [1234, 2345, 3456];
const keptBy = (path) => {
  const { mode, uid, gid } = fs.statSync(path);
  return { mode: mode & 0o7777, uid, gid };
};

const REPLACERS = {
  renumber: { old: '1 print 1\n', target: 'p.basic', args: ['renumber', 'p.basic'] },
  build: { old: 'a module', target: 'p.wasm', args: ['build', 'source.basic', '-o', 'p.wasm'] },
  'convert-numeric-file': { old: numericFile([4, 5]), target: 'd', args: ['convert-numeric-file', 'd', 'd'] },
  SAVE: { old: '1 print 1\n', target: 'p.basic', args: ['repl', 'p.basic'], input: '2 end\nsave\n' },
};

for (const [name, { old, target, args, input }] of Object.entries(REPLACERS)) {
  test.serial(`${name} keeps the mode and the owner of a file, and the link to it`, async (t) => {
    const cwd = scratchFolder(t, { real: old, 'source.basic': '10 print 1\n' });
    const real = join(cwd, 'real');
    fs.symlinkSync('real', join(cwd, target));
    if (isRoot) fs.chownSync(real, OWNER, GROUP);
    // The usual umask would take these bits from a new file.
    fs.chmodSync(real, 0o676);
    const before = keptBy(real);
    t.like(await runCli(args, { cwd, input }), { status: 0, stderr: '' });
    t.notDeepEqual(fs.readFileSync(real), Buffer.from(old));
    t.deepEqual(keptBy(real), before);
    t.true(fs.lstatSync(join(cwd, target)).isSymbolicLink());
    t.deepEqual(fs.readdirSync(cwd).sort(), ['real', 'source.basic', target].sort());
  });
}

test('a link to a file that is not there yet stays a link', (t) => {
  const folder = scratchFolder(t);
  fs.symlinkSync('real', join(folder, 'link'));
  replaceFile(join(folder, 'link'), 'new');
  t.is(fs.readFileSync(join(folder, 'real'), 'utf8'), 'new');
});

(isRoot ? test.serial : test.serial.skip)("a colleague's file that the group may write stays the colleague's", (t) => {
  const folder = scratchFolder(t, { shared: 'the old text' });
  const path = join(folder, 'shared');
  fs.chmodSync(folder, 0o777);
  fs.chownSync(path, COLLEAGUE, process.getegid());
  fs.chmodSync(path, 0o660);
  const before = keptBy(path);
  for (const text of ['a text that is longer', 'shorter']) {
    process.seteuid(OWNER);
    try {
      replaceFile(path, text);
    } finally {
      process.seteuid(0);
    }
    t.is(fs.readFileSync(path, 'utf8'), text);
    t.deepEqual(keptBy(path), before);
  }
});

test.serial('a result that the disk has room for only in part replaces nothing', (t) => {
  const old = Array.from({ length: 500 }, (_, at) => `${at + 1} print ${at}\n`).join('');
  const cwd = scratchFolder(t, { 'p.basic': old });
  const command = [process.execPath, CLI, 'renumber', 'p.basic'];
  const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 2; exec "$@"', 'sh', ...command], { cwd });
  t.is(status, 2);
  t.regex(stderr.toString(), /cannot write "p.basic": file too large/);
  t.is(fs.readFileSync(join(cwd, 'p.basic'), 'utf8'), old);
  t.deepEqual(fs.readdirSync(cwd), ['p.basic']);
});

const DOUBTFUL = {
  'a stored ERL': ['gwbasic', '1 ON ERROR GOTO 3\n2 ERROR 5\n3 L=ERL:IF L=2 THEN END\n'],
  'CHAIN MERGE': ['gwbasic', '1 CHAIN MERGE "PART"\n'],
  FETCH: ['beysik', "1 FETCH 'PART'\n"],
  'arg(0)': ['bas', '1 print arg(0)\n'],
};

for (const [doubt, [dialect, old]] of Object.entries(DOUBTFUL)) {
  test.serial(`with ${doubt}, renumber writes only to another file`, async (t) => {
    const cwd = scratchFolder(t, { p: old });
    fs.symlinkSync('p', join(cwd, 'link'));
    const renumber = (...args) => runCli(['renumber', 'p', '--dialect', dialect, ...args], { cwd });
    for (const args of [['--quiet'], ['-o', 'link'], ['-o', 'absent/../p']]) {
      const { status, stderr } = await renumber(...args);
      t.is(status, 2);
      t.regex(stderr, /warning: [^]*"p" is not renumbered.* -o\n$/);
    }
    t.is((await renumber('-o', 'q')).status, 0);
    t.regex(fs.readFileSync(join(cwd, 'q'), 'utf8'), /^10 /);
    t.is(fs.readFileSync(join(cwd, 'p'), 'utf8'), old);
  });
}

test.serial('a doubt does not matter if no number changes', async (t) => {
  const cwd = scratchFolder(t, { 'p.bas': '10 CHAIN MERGE "PART"\n' });
  t.is((await runCli(['renumber', 'p.bas'], { cwd })).status, 0);
});

test.serial("with no -o, a page replaces an earlier one, but not the user's own", async (t) => {
  const cwd = scratchFolder(t, { 'index.bas': '10 PRINT 1\n', 'index.html': '<p>Mine' });
  const build = (...options) => runCli(['build', 'index.bas', '--emit', 'html', ...options], { cwd });
  const refused = await build();
  t.regex(refused.stderr, /"index.html" is not a page that basjit built.*-o/);
  t.deepEqual([refused.status, fs.readFileSync(join(cwd, 'index.html'), 'utf8')], [2, '<p>Mine']);
  t.deepEqual([(await build('-o', 'index.html')).status, (await build()).status], [0, 0]);
});
