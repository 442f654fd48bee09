/** Built modules on wasmer, whose compiler and WASI share nothing with V8's and Node's. `BASJIT_WASMER` names the program. */
import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { MAX_CALL_DEPTH } from '../runtime/abi/limits.js';
import { allCases, checkOutcome, standsAlone } from './testing/cases.js';
import { CLI, ROOT, scratchFolder } from './testing/command.js';
import { buildSource } from './testing/harness.js';

const WASMER = process.env.BASJIT_WASMER ?? 'wasmer';
/** The smallest default among the engines that the docs name, which is wasmtime's. */
const STACK_BYTES = 512 * 1024;

function runOnWasmer(t, bytes, { input = '', files = {}, args = [] } = {}) {
  const folder = scratchFolder(t, files);
  const home = scratchFolder(t, { 'test.wasm': bytes, input });
  // wasmer calls a pipe a terminal.
  const variables = ['--env', 'USER=tester', '--env', 'BASJIT_RAW_OUTPUT=1'];
  const options = ['--volume', folder, '--cwd', folder, ...variables, '--stack-size', STACK_BYTES];
  const command = [WASMER, 'run', ...options, join(home, 'test.wasm'), '--', ...args];
  const script = 'exec "$@" <"$WASMER_DIR/input" 2>&1';
  const env = { ...process.env, WASMER_DIR: home, WASMER_CACHE_DIR: home };
  const read = (file) => fs.readFileSync(join(folder, file), 'utf8');
  return new Promise((resolve) =>
    execFile('sh', ['-c', script, 'sh', ...command], { cwd: folder, env }, (error, output) =>
      resolve({ status: error?.code ?? 0, output, read }),
    ),
  );
}

for (const { name, expected, options } of allCases()) {
  const built = expected.status !== 2 && buildSource(expected.source, options);
  if (built && standsAlone(built, options))
    test.serial(name, async (t) => checkOutcome(t, expected, await runOnWasmer(t, built.bytes, options), 'on wasmer'));
}

const numbered = (...statements) => statements.map((text, index) => `${index + 1} ${text}\n`).join('');

/**
 * Seven lines from `start`: a function that gives its argument by recursion, or at the bottom, `last`. Its `count` locals
 * are worked out in several rounds from calls, so that all must be kept, and in many slots.
 */
function recursion(name, count, start, last = '1') {
  const names = Array.from({ length: count }, (_, at) => 'abcdeghijklmopqrstuvwxyz'[Math.floor(at / 10)] + (at % 10));
  const round = names.map((each, at) => `${each} = sin(${each} + n + ${at}) / (n + 1)`);
  return [
    `def ${name}(n) ${['f', ...names]}`,
    [...round, ...round, ...round].join(' \\ '),
    `if n > 1 then ${start + 4}`,
    `f = ${last} \\ goto ${start + 5}`,
    `f = ${name}(n - 1) + 1`,
    `${name} = f${names.map((each) => ` + int(cos(${each}) / 2)`).join('')}`,
    'fnend',
  ];
}

async function prints(t, source, expected) {
  for (const optimize of [true, false])
    t.like(await runOnWasmer(t, buildSource(source, { optimize }).bytes), { status: 0, output: ` ${expected} \n` });
}

for (const count of [0, 10, 60, 240]) {
  const source = numbered(...recursion('fnd', count, 1), `print fnd(${MAX_CALL_DEPTH})`);
  test.serial(`a function with ${count} locals reaches the limit of depth`, prints, source, MAX_CALL_DEPTH);
}

test.serial(
  'one deep recursion at the end of another fits the stack',
  prints,
  numbered(
    ...recursion('fnl', 60, 1, 'fns(9000)'),
    ...recursion('fns', 10, 8),
    'for k = 1 to 200 \\ s = s + fnl(k) \\ next k \\ print s',
  ),
  200 * 8999 + (200 * 201) / 2,
);

test.serial('the commands of docs/runtimes.md work, but for that of wasmtime', (t) => {
  const page = fs.readFileSync(join(ROOT, 'docs/runtimes.md'), 'utf8');
  const blocks = (language) =>
    [...page.matchAll(new RegExp(`^\`\`\`${language}\\n([^\`]*)\\n\`\`\``, 'gm'))].map(([, code]) => code);
  const commands = blocks('sh').filter((command) => !command.startsWith('wasmtime'));
  const { bytes } = buildSource('10 input x \\ file #1: "f" \\ print #1: arg$(1); 2 * x');
  const definitions = `basjit() { node "${CLI}" "$@"; }; wasmer() { command "${WASMER}" "$@"; }`;
  t.is(commands.length, 3);
  for (const command of commands) {
    const cwd = scratchFolder(t, { 'prog.wasm': bytes, 'wasi.mjs': blocks('js')[0] });
    execFileSync('sh', ['-c', `${definitions}; ${command} twice`], { cwd, input: '21\n' });
    t.is(fs.readFileSync(join(cwd, 'f'), 'utf8'), 'twice 42 \n', command);
  }
});
