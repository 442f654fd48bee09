import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';

const printing = (word) => `10 sub "other"\n20 print "${word}"\n30 subend\n`;

/** `run` gives the output, and whether the cache was hit. */
function project(t, files) {
  const cwd = scratchFolder(t, files);
  const run = async (file = 'main.basic') => {
    const { stdout, stderr } = await runCli(['run', '--timings', file], { cwd, env: { BASJIT_CACHE_DIR: 'cache' } });
    return `${stdout.trim()}, ${/^cache +(.*)/m.exec(stderr)?.[1]}`;
  };
  return { run, write: (name, text) => fs.writeFileSync(join(cwd, name), text) };
}

test('a file that is called by a constant name is linked, and cached until it changes', async (t) => {
  const { run, write } = project(t, { 'main.basic': '10 call "other"\n', 'other.basic': printing('one') });
  t.deepEqual([await run(), await run()], ['one, miss', 'one, hit']);
  write('other.basic', printing('two'));
  t.deepEqual([await run(), await run()], ['two, miss', 'two, hit']);
});

test('or until a file appears that comes earlier in the search', async (t) => {
  const { run, write } = project(t, { 'in/main.basic': '10 call "other"\n', 'other.basic': printing('far') });
  t.is(await run('in/main.basic'), 'far, miss');
  write('in/other.basic', printing('near'));
  t.is(await run('in/main.basic'), 'near, miss');
});

test('a file with an error does no harm until it is called', async (t) => {
  const { run } = project(t, {
    'main.basic': '10 print "fine"\n20 if 1 = 1 then 40\n30 call "other"\n40 end\n',
    'other.basic': '10 let\n',
  });
  t.is(await run(), 'fine, not used');
});

test('a program that writes the file first calls what it has written', async (t) => {
  const main =
    '10 file #1: "other.basic"\n20 scratch #1\n30 print #1: "10 print 2"\n40 file #1: "*"\n50 call "other"\n';
  t.is(await project(t, { 'main.basic': main, 'other.basic': '10 print 1\n' }).run(), '2, not used');
});

test('constant names and others may be mixed', async (t) => {
  const main = '10 call "other"\n20 a$ = "other"\n30 call a$\n';
  t.is(await project(t, { 'main.basic': main, 'other.basic': printing('one') }).run(), 'one\none, not used');
});
