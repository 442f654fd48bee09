import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';

const APPEND = '10 file #1: arg$(1)\n20 print #1: "new"\n';
const SHOW = '10 file #1: arg$(1)\n20 linput #1: a$\n30 print a$\n';

/** The current folder is `work`, the programs are in `programs`, and `work-other` is out of bounds. */
function folders(t) {
  const root = scratchFolder(t, {
    'programs/append.basic': APPEND,
    'programs/show.basic': SHOW,
    'programs/own': 'own\n',
    'work/inner/data': 'data\n',
    'work-other/secret': 'secret\n',
    'work-other/s.basic': '10 sub "s"\n20 print "secret"\n30 subend\n',
  });
  const at = (path) => join(root, path);
  fs.symlinkSync('../work-other', at('work/door'));
  fs.symlinkSync('../work-other/secret', at('work/link'));
  fs.symlinkSync('../work-other/absent', at('work/dangling'));
  fs.symlinkSync('inner/data', at('work/near'));
  fs.symlinkSync('circle', at('work/circle'));
  const cli = (args, input) => runCli(args, { cwd: at('work'), input });
  return {
    at,
    cli,
    run: (program, path, ...options) => cli(['run', ...options, `../programs/${program}.basic`, '--', path]),
  };
}

test.serial("files under the current folder and the program's own can be opened", async (t) => {
  const { at, run } = folders(t);
  for (const path of ['inner/data', 'inner/../inner/data', 'near', at('work/inner/data')])
    t.like(await run('show', path), { status: 0, stdout: 'data\n' }, path);
  t.like(await run('show', '../programs/own'), { status: 0, stdout: 'own\n' });
});

test.serial('.. and symbolic links do not get out, and the refusal names --dir', async (t) => {
  const { at, run } = folders(t);
  const reading = ['../work-other/secret', '<work-other>secret', at('work-other/secret'), 'link', 'door/secret'];
  const writing = ['link', 'dangling', 'door/made', 'door/../made', 'inner/../../made'];
  for (const [program, paths] of Object.entries({ show: reading, append: writing })) {
    for (const path of paths) {
      const { status, stdout, stderr } = await run(program, path);
      t.deepEqual([status, stdout], [1, ''], path);
      t.regex(stderr, /^File ".*--dir/, path);
    }
  }
  t.deepEqual(fs.readdirSync(at('.')), ['programs', 'work', 'work-other']);
  t.deepEqual(fs.readdirSync(at('work-other')), ['s.basic', 'secret']);
  t.is(fs.readFileSync(at('work-other/secret'), 'utf8'), 'secret\n');
});

test.serial('--dir opens a folder', async (t) => {
  const { run } = folders(t);
  t.like(await run('show', 'link', '--dir', '../work-other'), { status: 0, stdout: 'secret\n' });
  t.like(await run('show', 'link', '--dir', 'absent'), {
    status: 2,
    stderr: 'basjit: --dir "absent" is not a folder\n',
  });
});

test.serial('a circle of links and a folder are errors', async (t) => {
  const { run } = folders(t);
  for (const path of ['circle', 'inner'])
    t.regex(
      (await run('append', path)).stderr,
      /^File ".* in [12]0: (its links go round in a circle|it is a folder)\n$/,
    );
});

test.serial('call does not get out', async (t) => {
  const { at, cli } = folders(t);
  fs.writeFileSync(at('work/p.basic'), '10 call "door/s"\n');
  t.like(await cli(['run', 'p.basic']), { status: 1, stdout: '' });
  t.like(await cli(['run', '--dir', '../work-other', 'p.basic']), { status: 0, stdout: 'secret\n' });
});

test.serial('a book that is a link out of the library is neither read nor written', async (t) => {
  const { at, cli } = folders(t);
  fs.symlinkSync('../work-other/secret', at('work/B.beysik'));
  const { stdout, stderr } = await cli(['repl', '--dialect', 'beysik'], "LOAD 'B'\n10 PRINT 1\nSAVE 'B'\n");
  t.notRegex(stdout + stderr, /secret/);
  t.is(fs.readFileSync(at('work-other/secret'), 'utf8'), 'secret\n');
});
