import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';
import { numericFile, stringFile } from '../../runtime/library/dartmouth/files/testing/random-file.js';
import { convertNumericFile } from './numeric-file.js';

const NUMBERS = [1 / 3, -1e300];

test('convert-numeric-file makes a file extended, and single again in place', async (t) => {
  const cwd = scratchFolder(t, { old: numericFile(NUMBERS) });
  t.like(await runCli(['convert-numeric-file', 'old', 'new'], { cwd }), { status: 0, stdout: '', stderr: '' });
  t.deepEqual(readFileSync(join(cwd, 'new')), numericFile(NUMBERS, { kind: 2 }));
  t.deepEqual(readFileSync(join(cwd, 'old')), numericFile(NUMBERS));
  await runCli(['convert-numeric-file', 'new', 'new', '--single'], { cwd });
  t.deepEqual(readFileSync(join(cwd, 'new')), numericFile(NUMBERS));
});

test('convert-numeric-file writes nothing for a file that it refuses', async (t) => {
  const cwd = scratchFolder(t, { old: '1, 2\n' });
  const { status, stderr } = await runCli(['convert-numeric-file', 'old', 'new'], { cwd });
  t.is(status, 2);
  t.regex(stderr, /"old" is not a random-access numeric file/);
  t.false(existsSync(join(cwd, 'new')));
});

test('each refusal names its cause', (t) => {
  for (const [bytes, message] of [
    [stringFile(['a'], 1), /holds strings/],
    [numericFile(NUMBERS).subarray(0, 10), /damaged/],
    [numericFile(NUMBERS).subarray(0, -1), /damaged/],
    [numericFile(NUMBERS, { kind: 0 }), /damaged/],
    [numericFile(NUMBERS, { version: 2 }), /newer version/],
  ])
    t.throws(() => convertNumericFile('f', bytes, 'extended'), { message });
});

test('an empty file has no precision, and stays empty', (t) => {
  t.is(convertNumericFile('f', new Uint8Array(), 'single').length, 0);
});
