import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { ROOT, scratchFolder } from '../../conformance/testing/command.js';
import { Client } from '../editor/testing/client.js';

const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc');

const SHIPPED = [
  /^(package\.json|README\.md|CHANGELOG\.md|LICENSE)$/,
  /^docs\/.*\.(md|basic|bas|beysik|svg|png)$/,
  /^dist\/(bin|api)\/[\w-]+\.(c?js|[\w.-]+\.bytecode)$/,
  /^dist\/(bin|api)\/LICENSES$/,
  /^dist\/binaryen\/(index\.js|create\.js|binaryen\.wasm|LICENSE)$/,
  /^dist\/(src|runtime)\/(index|api\/types)\.d\.ts$/,
];

const USER_FILES = {
  'package.json': '{ "private": true, "type": "module" }',
  'sum.basic': '10 input a, b\n20 print a + b\n30 end\n',
  'compiler.js': `import { run } from 'basjit';
    console.log(run('10 print expr()', { dialect: 'bas', input: '6*7' }).stdout);`,
  'runtime.js': `import { readFileSync } from 'node:fs';
    import { run } from 'basjit/runtime';
    console.log(run(readFileSync('sum.wasm'), { input: '30, 12', timeLimit: 60 }).stdout);`,
  'typed.ts': `import { compile, type Diagnostic, formatDiagnostics } from 'basjit';
    import { load, run, type Value } from 'basjit/runtime';
    const { module, diagnostics } = compile('', { dialect: 'multics' });
    export const first: Diagnostic = diagnostics[0];
    export const span: [string, number] = [diagnostics[0].code, diagnostics[0].endColumn];
    formatDiagnostics([{ file: 'f', line: 1, column: 1, source: 'x', severity: 'note', message: 'my own' }]);
    export const values: Value[] = load(module!).call('f', 1, new Float64Array(1)).values;
    run(module!, { subs: { twice: (x: number) => [2 * x], fill(v: Float64Array) { v.fill(1); } } });
    // @ts-expect-error A limit is a number.
    run(module!, { timeLimit: '1' });`,
};

/** Without what `npm run` has set, which would point an inner npm at this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/i.test(name)),
);
const exec = (cwd, command, args, input = '', BASJIT_CACHE_DIR = join(cwd, 'cache')) =>
  execFileSync(command, args, { cwd, input, env: { ...env, BASJIT_CACHE_DIR }, encoding: 'utf8' });
const NPM_FLAGS = ['--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error'];

/** A repository with the files of this checkout as they are now, and nothing built. */
function freshRepository(t) {
  const folder = scratchFolder(t);
  const names = exec(ROOT, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
  for (const name of names.filter(
    (each) => each && fs.lstatSync(join(ROOT, each), { throwIfNoEntry: false })?.isFile(),
  )) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.copyFileSync(join(ROOT, name), join(folder, name));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    [...identity, 'commit', '-qm', 'Snapshot'],
  ])
    exec(folder, 'git', args);
  return folder;
}

async function checkInstall(t, from) {
  const folder = scratchFolder(t, USER_FILES);
  exec(folder, 'npm', ['install', from, ...NPM_FLAGS]);
  const installed = join(folder, 'node_modules/basjit');
  const names = fs
    .readdirSync(installed, { recursive: true })
    .filter((name) => fs.statSync(join(installed, name)).isFile());
  t.deepEqual(
    names.filter((name) => !SHIPPED.some((pattern) => pattern.test(name))),
    [],
  );

  const modules = join(folder, 'node_modules');
  const sizes = fs.readdirSync(modules, { recursive: true }).map((name) => fs.lstatSync(join(modules, name)).size);
  t.true(sizes.reduce((a, b) => a + b) < 30e6);
  t.deepEqual(
    fs.readdirSync(modules).filter((name) => !name.startsWith('.')),
    ['basjit', 'wabt'],
  );
  t.regex(
    fs.readFileSync(join(installed, 'dist/bin/LICENSES'), 'utf8'),
    /^clipanion .*Permission is.*^typanion .*Permission is.*^vscode-languageserver .*Permission is/ms,
  );
  t.true(names.includes('dist/binaryen/LICENSE'));

  const basjit = (args, input) => exec(folder, 'npx', ['--no-install', 'basjit', ...args], input);
  t.regex(basjit(['run', 'sum.basic'], '40, 2\n'), /42/);
  t.regex(basjit(['repl'], 'PRINT 6*7\n'), /42/);
  for (const format of ['wasm', 'wat', 'html']) basjit(['build', 'sum.basic', '--emit', format]);
  t.regex(basjit(['run', 'sum.wasm'], '41, 1\n'), /42/);
  t.regex(fs.readFileSync(join(folder, 'sum.wat'), 'utf8'), /^\(module/);
  t.regex(fs.readFileSync(join(folder, 'sum.html'), 'utf8'), /^<!doctype html>.*20 print a \+ b/s);
  t.regex(exec(folder, 'node', ['compiler.js']), /42/);
  t.is(exec(folder, 'node', [TSC, '--noEmit', '--strict', '--module', 'nodenext', 'typed.ts']), '');

  fs.rmSync(join(installed, 'dist/binaryen'), { recursive: true });
  t.regex(exec(folder, 'node', ['runtime.js']), /42/, 'basjit/runtime needs no Binaryen');
  const editor = await new Client([], { command: join(installed, 'dist/bin/basjit.cjs') }).initialize();
  t.regex((await editor.open('a.basic', '10 stop').ask('hover', 's|top')).contents.value, /Leaves/, 'nor does lsp');
  await editor.stop();
}

test('npx runs this checkout without building it again, and its tarball installs in an empty folder', async (t) => {
  const builtAt = () => fs.statSync(join(ROOT, 'dist/bin/basjit.cjs')).mtimeMs;
  const before = builtAt();
  // The cache is in `dist`, beside the compiled tests, and neither may be packed.
  const npm = (...args) => exec(ROOT, 'npm', args, '', join(ROOT, 'dist/test-cache'));
  t.regex(npm('exec', '--no', '--', 'basjit', 'run', 'docs/examples/ecma55/queens.bas', '--quiet'), /92/);
  const folder = scratchFolder(t);
  const tarball = npm('pack', '--silent', '--pack-destination', folder).trim().split('\n').at(-1);
  t.is(builtAt(), before);
  await checkInstall(t, join(folder, tarball));
});

test('a git URL is built from its tracked files alone, and installs in an empty folder', async (t) => {
  await checkInstall(t, `git+${pathToFileURL(freshRepository(t))}`);
});
