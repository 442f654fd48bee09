import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import loadWabt from 'wabt';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';
import { runOnWasi } from '../../conformance/testing/plain-wasi.js';

const SUM = '10 input n\n20 for i = 1 to n\n30 let s = s + i\n40 next i\n50 print s\n60 end\n';

test('--emit wat assembles to a module that runs', async (t) => {
  const cwd = scratchFolder(t, { 'sum.basic': SUM });
  t.is((await runCli(['build', 'sum.basic', '--emit', 'wat'], { cwd })).status, 0);
  const { buffer } = (await loadWabt()).parseWat('sum.wat', fs.readFileSync(join(cwd, 'sum.wat'), 'utf8')).toBinary({});
  t.regex(runOnWasi(t, buffer, { input: '100\n' }).output, / 5050\b/);
});

test('--emit ir names the source line of a loop, and -o - sends it to standard output', async (t) => {
  const cwd = scratchFolder(t, { 'sum.basic': SUM });
  const { stdout } = await runCli(['build', 'sum.basic', '--emit', 'ir', '-o', '-'], { cwd });
  t.regex(stdout, /^function _start$/m);
  t.regex(stdout, /^b\d+\(%\d+: .*; line [23]0$/m);
  t.deepEqual(fs.readdirSync(cwd), ['sum.basic']);
});

test('--emit passes shows the IR after each pass that changes it, and ends with that of --emit ir', async (t) => {
  const cwd = scratchFolder(t, { 'sum.basic': SUM });
  const emit = async (...args) => (await runCli(['build', 'sum.basic', '-o', '-', '--emit', ...args], { cwd })).stdout;
  const namesIn = (text) => text.match(/(?<=^;; after ).*/gm);
  const [passes, ir, required] = [await emit('passes'), await emit('ir'), await emit('passes', '--no-optimize')];
  const milestones = namesIn(passes).filter((name) => ['lowering', 'ssa', 'simplify'].includes(name));
  t.deepEqual([...new Set(milestones)], ['lowering', 'ssa', 'simplify']);
  t.true(passes.endsWith(`\n${ir}\n`));
  t.is(namesIn(required).at(-1), 'ssa');
});

test('--emit html writes one file, in which only its own scripts open and close', async (t) => {
  const cwd = scratchFolder(t, { 'tags.basic': '10 print "</script><script><!--"\n20 end\n' });
  t.is((await runCli(['build', 'tags.basic', '--emit', 'html'], { cwd })).status, 0);
  const html = fs.readFileSync(join(cwd, 'tags.html'), 'utf8');
  t.is(html.match(/<\/?script|<!--/g).join(''), '<script</script'.repeat(3));
  t.notRegex(html, /<[^<>]* (src|href)=/);
});

test('--emit html needs a main program', async (t) => {
  const cwd = scratchFolder(t, { 'subs.basic': '10 sub "s"\n20 subend\n' });
  const { status, stderr } = await runCli(['build', 'subs.basic', '--emit', 'html'], { cwd });
  t.is(status, 2);
  t.regex(stderr, /a page needs a main program/);
});
