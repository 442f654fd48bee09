import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { scratchFolder } from '../../conformance/testing/command.js';
import { run } from '../index.js';

const printing = (word) => `10 sub "other"\n20 print "${word}"\n30 subend\n`;
const MULTICS = { dialect: 'multics' };

/** The output of a run, and the number of modules that it has instantiated. */
function countingModules(source, options) {
  const { Instance } = WebAssembly;
  let count = 0;
  WebAssembly.Instance = new Proxy(Instance, { construct: (target, args) => (count++, new target(...args)) });
  try {
    return [run(source, { ...MULTICS, ...options }).stdout, count];
  } finally {
    WebAssembly.Instance = Instance;
  }
}

test('a file that is called by a constant name is linked into the one module', (t) => {
  const files = { 'other.basic': printing('file') };
  t.deepEqual(countingModules('10 call "other"', { files }), ['file\n', 1]);
  t.deepEqual(countingModules('10 call "other"', { directories: [scratchFolder(t, files)] }), ['file\n', 1]);
  // The runtime instance, the program and the file.
  t.deepEqual(countingModules('10 a$ = "other" \\ call a$', { files }), ['file\n', 3]);
});

test("the embedder's function comes before a file of its name, even from a file that is linked", (t) => {
  const files = { 'other.basic': printing('file'), 'middle.basic': '10 sub "middle" \\ call "other" \\ subend' };
  let calls = 0;
  const subs = { other: () => void calls++ };
  t.like(run('10 call "other" \\ call "middle"', { ...MULTICS, files, subs }), { status: 0, stdout: '' });
  t.is(calls, 2);
});

test("a call reaches the file that the embedder's function has just written", (t) => {
  const folder = scratchFolder(t, { 'other.basic': printing('old') });
  const subs = { write: () => writeFileSync(join(folder, 'other.basic'), printing('new')) };
  t.is(run('10 call "write" \\ call "other"', { ...MULTICS, directories: [folder], subs }).stdout, 'new\n');
});
