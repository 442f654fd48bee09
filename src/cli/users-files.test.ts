/** What a program may not do to the files that happen to be where it is run, until an option hands them over. */
import fs from 'node:fs';
import { join, relative } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';

/** `files` and the current folder `cwd` are under a folder that stands for `/`, in which `home/me` is the home folder. */
function machine(t, files, cwd = 'work') {
  const root = scratchFolder(t, { ...files, [`${cwd}/p.bas`]: '' });
  const env = { HOME: join(root, 'home/me'), USERPROFILE: join(root, 'home/me') };
  const cli = (args, input) => runCli(args, { cwd: join(root, cwd), env, input });
  return {
    root,
    cli,
    run(lines, ...options) {
      fs.writeFileSync(join(root, cwd, 'p.bas'), lines.map((line, at) => `${at + 1} ${line}\n`).join(''));
      return cli([
        'run',
        '--quiet',
        ...(options.includes('--dialect') ? [] : ['--dialect', 'gwbasic']),
        ...options,
        'p.bas',
      ]);
    },
    files: () =>
      Object.fromEntries(
        fs
          .readdirSync(root, { recursive: true, withFileTypes: true })
          .filter((each) => each.isFile() && each.name !== 'p.bas')
          .map((each) => join(each.parentPath, each.name))
          .map((path) => [relative(root, path), fs.readFileSync(path, 'latin1')]),
      ),
  };
}

const make = (name) => `OPEN "${name}" FOR OUTPUT AS 1: PRINT #1,"new": CLOSE`;
const show = (name) => `OPEN "${name}" FOR INPUT AS 1: LINE INPUT #1,A$: CLOSE: PRINT A$`;
const NEW = 'new\r\n\x1a';
/** Prints the number of each line that fails. */
const trying = (lines) => [`ON ERROR GOTO ${lines.length + 3}`, ...lines, 'END', 'PRINT ERL;: RESUME NEXT'];

test.serial('a backup from A: to B: is refused until B: has a folder', async (t) => {
  const given = { 'work/DATA': 'old\r\n', 'disk/DATA': 'older\r\n' };
  const { run, files } = machine(t, given);
  const backup = [show('A:DATA'), 'OPEN "B:DATA" FOR OUTPUT AS 1: PRINT #1,A$'];
  const { status, stderr } = await run(backup, '--dir', '.');
  t.is(status, 1);
  t.regex(stderr, /^Path\/File access error in 2: drive B: .*--drive B=DIR\)\n$/);
  t.deepEqual(files(), given);
  t.like(await run(backup, '--drive', 'b=../disk'), { status: 0, stderr: '' });
  t.deepEqual(files(), { 'work/DATA': 'old\r\n', 'disk/DATA': 'old\r\n\x1a' });
});

test.serial('a letter with no folder destroys nothing of the user, and says so past a handler', async (t) => {
  const given = { 'work/data.bas': 'old', 'work/SUB/X': 'old' };
  const { root, run, files } = machine(t, given);
  fs.mkdirSync(join(root, 'work/EMPTY'));
  const harmful = [
    'OPEN "O",1,"c:\\sub\\x"',
    'KILL "C:DATA.BAS"',
    'KILL "C:data.bas"',
    'KILL "C:SUB\\*.*"',
    'NAME "C:DATA.BAS" AS "C:OTHER"',
    'BSAVE "C:DATA",0,1',
    'RMDIR "C:EMPTY"',
    'OPEN "C:DATA.BAS" AS 1 LEN=3: PUT 1,1',
  ];
  const { status, stdout, stderr } = await run(trying(harmful));
  t.deepEqual([status, stdout.match(/\d+/g).length, stderr.match(/--drive C=DIR/g).length], [0, 8, 8]);
  t.deepEqual(files(), given);
  t.true(fs.existsSync(join(root, 'work/EMPTY')));
});

test.serial('a file that the program takes for two is not destroyed by its other name', async (t) => {
  const { run, files } = machine(t, { 'work/SALES': 'old\r\n\x1a' });
  const lines = [
    'OPEN "A",1,"B:SALES": CLOSE: KILL "SALES"',
    'OPEN "O",1,"SALES"',
    `${make('A:N')}: KILL "B:N"`,
    'OPEN "O",1,"B:N"',
    'KILL "B:N*"',
  ];
  const { stderr } = await run(trying(lines));
  t.deepEqual(stderr.match(/(?<=also used this file .*--drive )./g), [...'BBAAA']);
  t.deepEqual(files(), { 'work/SALES': 'old\r\n\x1a', 'work/N': NEW });
});

test.serial('SAVE makes no file of the name of a device', async (t) => {
  const { cli, files } = machine(t, {});
  const { stderr } = await cli(['repl'], '10 END\nSAVE "LPT1:",A\nSAVE "nul"\n');
  t.deepEqual([stderr.match(/only to a file/g).length, files()], [2, {}]);
});

test.serial('such a letter adds to files, and owns what the run has made, across CHAIN and RUN', async (t) => {
  const others = {
    'work/TWO.BAS': `10 ${make('B:T')}: NAME "B:T" AS "B:D\\U": RUN "B:THREE"`,
    'work/THREE.BAS': '10 KILL "B:D\\U": RMDIR "B:D"',
  };
  const { cli, run, files } = machine(t, { ...others, 'work/LOG': 'old\r\n\x1a', 'work/R': 'a' });
  const adding = ['OPEN "A",1,"B:LOG": PRINT #1,"new"', 'OPEN "R",2,"B:R",1: GET 2,1: PUT 2,2: CLOSE'];
  t.like(await run([...adding, make('B:T'), 'MKDIR "B:D": CHAIN "B:TWO"']), { status: 0, stderr: '' });
  t.deepEqual(files(), { ...others, 'work/LOG': `old\r\n${NEW}`, 'work/R': 'aa' });
  const typed = `${make('B:T')}\nNEW\nKILL "B:T"\nKILL "B:R"\n`;
  t.regex((await cli(['repl', '--dialect', 'gwbasic'], typed)).stderr, /^[^\n]*--drive B=DIR\)\n$/);
  t.deepEqual(Object.keys(files()).sort(), ['work/LOG', 'work/R', 'work/THREE.BAS', 'work/TWO.BAS']);
});

test.serial(
  'a drive has its own root and current folder, and the one that the run starts on has the usual ones',
  async (t) => {
    const given = { 'disk/sub/next.bas': `10 ${make('B:\\TOP')}: CHDIR "C:IN": ${make('LAST')}`, 'work/in/x': '' };
    const { run, files } = machine(t, { ...given, 'disk/sub/old.tmp': '' });
    const lines = ['CHDIR "B:SUB": FILES "B:*.TMP": KILL "B:*.TMP"', make('B:ONE'), make('TWO'), 'RUN "B:NEXT"'];
    const drives = ['--drive', 'B=../disk', '--drive', 'C=.'];
    const { stdout, stderr } = await run(lines, ...drives);
    t.deepEqual([stdout.split(/ *\n/).slice(0, 2), stderr], [['B:\\SUB', 'OLD     .TMP'], '']);
    t.deepEqual(files(), { ...given, 'disk/sub/ONE': NEW, 'work/TWO': NEW, 'disk/TOP': NEW, 'work/in/LAST': NEW });
    t.is((await run([show('B:..\\WORK\\TWO')], ...drives)).stderr, 'Path not found in 1\n');
  },
);

test.serial('SAVE and LOAD take drives as OPEN does', async (t) => {
  const given = { 'work/OLD.BAS': '10 PRINT "old"\n', 'disk/sub/x': '' };
  const { cli, files } = machine(t, given);
  const typed = `10 PRINT 1\nSAVE "A:OLD"\nSAVE "A:NEW"\n10 PRINT 2\nSAVE "A:NEW"
CHDIR "B:SUB"\nSAVE "B:NEW"\nSAVE "B:\\TOP"\nKILL "A:NEW.BAS"
LOAD "A:OLD"\nLIST\nLOAD "B:NEW"\nLIST\nLOAD "B:OLD"\n`;
  const { stdout, stderr } = await cli(['repl', '--dialect', 'gwbasic', '--drive', 'B=../disk'], typed);
  t.is(stdout, '10 PRINT "old"\n10 PRINT 2\n');
  t.regex(stderr, /^[^\n]*--drive A=DIR\)\nFile not found: "B:OLD.BAS"\n$/);
  t.deepEqual(files(), { ...given, 'disk/sub/NEW.BAS': '10 PRINT 2\n', 'disk/TOP.BAS': '10 PRINT 2\n' });
});

test.serial('a --drive that makes no sense is a usage error', async (t) => {
  const { run } = machine(t, {});
  for (const [values, message] of [
    [['backup'], /takes a letter and a folder/],
    [['B=absent'], /"absent" is not a folder/],
    [['B=.', 'b:=..'], /gives B two folders/],
  ]) {
    const { status, stderr } = await run(['END'], ...values.flatMap((value) => ['--drive', value]));
    t.is(status, 2);
    t.regex(stderr, message);
  }
});

test.serial('a wildcard deletes only what the run has made, unless the folder is named', async (t) => {
  const given = { 'work/thesis.doc': 'years', 'other/x': '' };
  const { run, files } = machine(t, given);
  const { status, stderr } = await run([make('A.TMP'), 'KILL "*.TMP"', make('B'), 'KILL "*.*"'], '--dir', '../other');
  t.is(status, 1);
  t.regex(stderr, /^Path\/File access error in 4: a wildcard .*--dir\)\n$/);
  t.deepEqual(files(), given);
  t.like(await run(['KILL "T?????.DOC"'], '--dir', '..'), { status: 0, stderr: '' });
  t.deepEqual(files(), { 'other/x': '' });
});

test.serial('SAVE reaches no hidden file, and no subfolder of the home folder', async (t) => {
  const given = { 'home/me/.profile': 'mine', 'home/me/bin/x': '' };
  const { cli, files } = machine(t, given, 'home/me');
  const { stderr } = await cli(['repl', '--dialect', 'gwbasic'], '10 END\nSAVE ".profile"\nSAVE "bin\\y"\nSAVE "y"\n');
  t.is(stderr.match(/--dir/g).length, 2);
  t.deepEqual(files(), { ...given, 'home/me/y.bas': '10 END\n' });
});

test.serial('a name that starts with a dot needs --dir', async (t) => {
  const given = { 'work/.env': 'secret\n', 'work/.git/HEAD': 'ref\n', 'work/a': '' };
  const { root, run, files } = machine(t, given);
  fs.symlinkSync('.env', join(root, 'work/link'));
  const lines = ['OPEN "I",1,".ENV"', 'OPEN "I",1,"link"', 'OPEN "O",1,".git\\HEAD"', 'OPEN "O",1,".profile"'];
  const { stderr } = await run(
    trying([...lines, 'KILL ".env"', 'NAME "a" AS ".a"', 'NAME ".git" AS "g"', 'MKDIR ".d"']),
  );
  t.is(stderr.match(/--dir/g).length, 8);
  t.regex((await run(['file #1: ".env"', 'scratch #1'], '--dialect', 'multics')).stderr, /--dir/);
  t.deepEqual(files(), given);
  t.like(await run([show('.env')], '--dir', '.'), { status: 0, stdout: 'secret\n' });
});

test.serial('from the home folder or above, a subfolder needs --dir, unless the run has made it', async (t) => {
  const given = { 'home/me/notes': 'notes\n', 'home/me/tax/2020': 'tax\n' };
  const { run, files } = machine(t, given, 'home/me');
  const refused = ['OPEN "I",1,"TAX\\2020"', 'CHDIR "tax"', 'FILES "tax\\"', 'KILL "tax\\2020"', 'NAME "tax" AS "x"'];
  const { stdout, stderr } = await run(trying([show('notes'), `MKDIR "OUT": ${make('OUT\\X')}`, ...refused]));
  t.deepEqual([stdout.match(/\w+/g).join(' '), stderr.match(/--dir/g).length], ['notes 4 5 6 7 8', 5]);
  t.regex((await run(['file #1: "tax>2020"'], '--dialect', 'multics')).stderr, /--dir/);
  t.deepEqual(files(), { ...given, 'home/me/OUT/X': NEW });
  t.like(await run([show('TAX\\2020')], '--dir', 'tax'), { status: 0, stdout: 'tax\n' });
  t.regex((await machine(t, given, 'home').run([show('me\\notes')])).stderr, /--dir/);
  t.like(await machine(t, given, 'home/me/tax').run([`MKDIR "A": ${show('2020')}`]), { status: 0, stdout: 'tax\n' });
});
