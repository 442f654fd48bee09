import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder } from '../../../../conformance/testing/command.js';
import { buildSource, runSource } from '../../../../conformance/testing/harness.js';
import { runOnWasi } from '../../../../conformance/testing/plain-wasi.js';
import { parseProgramName } from './names.js';

test('a name in call gives a file and an entry', (t) => {
  for (const [name, path, entry] of [
    ['solve', 'solve.basic', 'solve'],
    ['solve$start ', 'solve.basic', 'start'],
    ['>udd>lib>solve', '/udd/lib/solve.basic', 'solve'],
    ['<lib>solve$start', '../lib/solve.basic', 'start'],
    ['lib/solve.basic', 'lib/solve.basic', 'solve'],
  ])
    t.deepEqual(parseProgramName(name), { path, entry });
});

test('a built one-line print is under 18 KB, and imports only WASI', (t) => {
  const { bytes } = buildSource('10 print "hello"; 1 / 3');
  t.true(bytes.length < 18_000, `${bytes.length} bytes`);
  const modules = WebAssembly.Module.imports(new WebAssembly.Module(bytes)).map(({ module }) => module);
  t.deepEqual([...new Set(modules)], ['wasi_snapshot_preview1']);
});

const NEEDS_COMPILER = {
  'call "basic": "made"': [/cannot compile while it runs, so it will stop at line 20/, /cannot compile .* in 20/],
  'call "absent"': [/"absent" is not found, so the module will stop at line 20/, /"absent" cannot be called from 20/],
  'call "abs" & "ent"': [/name in line 20 is not constant/, /"absent" cannot be called from 20/],
};

for (const [call, [warning, message]] of Object.entries(NEEDS_COMPILER)) {
  test(`build warns of ${call}, and the module stops there`, (t) => {
    const { bytes, linkDiagnostics } = buildSource(`10 print "before"\n20 ${call}\n30 print "after"`);
    t.like(linkDiagnostics, [{ severity: 'warning', line: 2 }]);
    t.regex(linkDiagnostics[0].message, warning);
    const { status, output } = runOnWasi(t, bytes);
    t.is(status, 1);
    t.regex(output, /^before\n[^\n]*\n$/);
    t.regex(output, message);
  });
}

const PROJECT = {
  'app/main.basic': '10 call "first": x \\ input n$ \\ call n$: x \\ print x',
  'app/first.basic': '10 sub "first": x \\ x = 2 \\ call "second$double": x \\ subend',
  'second.basic': '10 sub "double": x \\ x = 2 * x \\ subend',
  'app/chosen.basic': '10 sub "chosen": x \\ x = x + 1 \\ subend',
  'first.basic': '10 sub "first": x \\ print "the one beside the caller comes first" \\ subend',
};

test('run finds files beside the caller, then in the current folder', async (t) => {
  const result = await runCli(['run', 'app/main.basic'], { cwd: scratchFolder(t, PROJECT), input: 'chosen\n' });
  t.like(result, { status: 0, stdout: '?  5 \n', stderr: '' });
});

test('build links the files that it is given, and finds constant names itself', async (t) => {
  const cwd = scratchFolder(t, PROJECT);
  t.is((await runCli(['build', 'app/main.basic', 'app/chosen.basic', '-o', 'all.wasm'], { cwd })).status, 0);
  t.like(runOnWasi(t, readFileSync(join(cwd, 'all.wasm')), { input: 'chosen\n' }), { status: 0, output: '?  5 \n' });
});

const WITH_FAULTY_FILE = { 'main.basic': '10 call "faulty"\n20 print "after"', 'faulty.basic': '10 prnit 1' };

test('an error in a called file stops the build', async (t) => {
  const cwd = scratchFolder(t, WITH_FAULTY_FILE);
  const { status, stderr } = await runCli(['build', 'main.basic'], { cwd });
  t.is(status, 2);
  t.regex(stderr, /faulty\.basic:1:4: error/);
  t.false(existsSync(join(cwd, 'main.wasm')));
});

test('an error in a called file is shown when the call is run', (t) => {
  const { status, output } = runSource(WITH_FAULTY_FILE['main.basic'], { files: WITH_FAULTY_FILE });
  t.is(status, 1);
  t.regex(output, /^faulty\.basic:1:4: error.*\nSubroutine "faulty" cannot be called from 10\n$/s);
});

test('call "basic" reports a file that is missing or faulty, and goes on', (t) => {
  const source = '10 call "basic": "absent" \\ call "basic": "faulty"\n20 print "after"';
  const { status, output } = runSource(source, { files: WITH_FAULTY_FILE });
  t.is(status, 1);
  t.regex(output, /"absent\.basic" is not there.*faulty\.basic:1:4: error.*\nafter\n$/s);
});

const REWRITING = {
  'writer.basic': '10 file #1: "other.basic" \\ scratch #1 \\ print #1: "10 print 99"',
  'other.basic': '10 print 1',
};
for (const call of ['a$ = "writer" \\ call a$', 'call "basic": "writer"', 'call "writer "', 'call "writer"'])
  test(`a call finds the file as ${call} has rewritten it`, (t) => {
    t.is(runSource(`10 ${call}\n20 call "other"`, { files: REWRITING }).output, ' 99 \n');
  });
