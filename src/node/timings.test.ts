import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';

const REPORT = /^load +([\d.]+) ms\nparse +([\d.]+) ms\noptimize +([\d.]+) ms\nexecute +([\d.]+) ms\ncache +(.*)\n$/;

async function timingsOf(cwd, file) {
  const env = { BASJIT_CACHE_DIR: join(cwd, 'cache') };
  const { stdout, stderr } = await runCli(['run', file, '--timings'], { cwd, env, input: '6*7\n' });
  const [, , parse, optimize, , cache] = REPORT.exec(stderr);
  return { stdout: stdout.trim(), parsed: parse > 0, optimized: optimize > 0, cache };
}

test('a second run hits the cache, and neither parses nor optimizes', async (t) => {
  const cwd = scratchFolder(t, { 'a.basic': '10 print 42\n20 end\n' });
  t.deepEqual(await timingsOf(cwd, 'a.basic'), { stdout: '42', parsed: true, optimized: true, cache: 'miss' });
  t.deepEqual(await timingsOf(cwd, 'a.basic'), { stdout: '42', parsed: false, optimized: false, cache: 'hit' });
});

test('compiling during the run counts as optimizing', async (t) => {
  const cwd = scratchFolder(t, { 'a.bas': '10 x = expr()\n20 if x == 42 print x\n' });
  t.deepEqual(await timingsOf(cwd, 'a.bas'), { stdout: '42', parsed: true, optimized: true, cache: 'not used' });
});
