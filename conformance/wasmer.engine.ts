/** Built modules on wasmer, whose compiler and WASI share nothing with V8's and Node's. `BASJIT_WASMER` names the program. */
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { MAX_CALL_DEPTH } from '../runtime/abi/limits.js';
import { allCases, checkOutcome, standsAlone } from './testing/cases.js';
import { buildSource, scratchFolder } from './testing/harness.js';

/** The smallest default among the engines that the docs name, which is wasmtime's. */
const STACK_BYTES = 512 * 1024;

function runOnWasmer(t, bytes, { input = '', files = {}, args = [] } = {}, prepare = ':') {
  const folder = scratchFolder(t, files);
  const home = scratchFolder(t, { 'test.wasm': bytes, input });
  const options = ['--volume', folder, '--cwd', folder, '--env', 'USER=tester', '--stack-size', STACK_BYTES];
  const command = [process.env.BASJIT_WASMER ?? 'wasmer', 'run', ...options, join(home, 'test.wasm'), '--', ...args];
  const script = `${prepare}\nexec "$@" <"$WASMER_DIR/input" 2>&1`;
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

/** Statements of a function that calls `next` with `count` values alive. It gives its argument. */
function recursion(name, next, count) {
  const names = Array.from({ length: count }, (_, at) => 'abcdeghijklmopqrstuvwxyz'[Math.floor(at / 10)] + (at % 10));
  return (start) => [
    `def ${name}(n) ${names.join()}`,
    names.map((each, at) => `${each} = n * ${at + 2}`).join(' \\ '),
    `${name} = 1`,
    `if n = 1 then ${start + 5}`,
    `${name} = ${next} + 1${names.map((each, at) => ` + (${each} - n * ${at + 2})`).join('')}`,
    'fnend',
  ];
}

for (const count of [0, 8, 60, 240]) {
  test.serial(`a function with ${count} locals reaches the limit of depth`, async (t) => {
    const source = numbered(...recursion('fnd', 'fnd(n - 1)', count)(1), `print fnd(${MAX_CALL_DEPTH})`);
    for (const optimize of [true, false])
      t.like(await runOnWasmer(t, buildSource(source, { optimize }).bytes), {
        status: 0,
        output: ` ${MAX_CALL_DEPTH} \n`,
      });
  });
}

test.serial('one deep recursion at the end of another fits the stack', async (t) => {
  const large = recursion('fnl', 'fnl(n - 1)', 100)(1).with(3, 'if n > 1 then 5 \\ fnl = fns(9000) \\ goto 6');
  const source = numbered(
    ...large,
    ...recursion('fns', 'fns(n - 1)', 1)(7),
    'for k = 1 to 300 \\ s = s + fnl(k) \\ next k',
    'print s',
  );
  t.like(await runOnWasmer(t, buildSource(source).bytes), { status: 0, output: ` ${300 * 8999 + (300 * 301) / 2} \n` });
});

test.serial('a file under two names loses nothing, and a named pipe is read', async (t) => {
  const source = numbered(
    'file #1: "f" \\ file #2: "link" \\ file #3: "pipe"',
    'input #3: x',
    'print #1: "one" \\ print #2: x \\ print #1: "three"',
  );
  const prepare = 'ln -s f link; mkfifo pipe; echo 2 >pipe 2>&1 &';
  const { status, output, read } = await runOnWasmer(t, buildSource(source).bytes, { files: { f: '' } }, prepare);
  t.deepEqual([status, output, read('f')], [0, '', 'one\n 2 \nthree\n']);
});
