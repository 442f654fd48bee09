import test from 'ava';
import { runCli, scratchFolder } from '../../../conformance/testing/command.js';

const FILES = {
  'good.basic': '10 print 1\n',
  'odd.basic': '10 print y1\n',
  'bad.basic': '10 for i = 1 to 2\n20 next j\n30 pritn i\n',
};
const check = (t, ...args) => runCli(['check', ...args], { cwd: scratchFolder(t, FILES) });

test('a sound program passes in silence, without being run', async (t) => {
  t.like(await check(t, 'good.basic'), { status: 0, stdout: '', stderr: '' });
});

test('a warning shows its location, its line, an underline and a hint, and is no failure', async (t) => {
  const lines = [
    'odd.basic:1:10: warning: Variable "y1" is read but never set',
    '  10 print y1',
    '           ^^',
    '  hint: give it a value, or correct its name',
  ];
  t.like(await check(t, 'odd.basic'), { status: 0, stdout: '', stderr: `${lines.join('\n')}\n` });
  t.like(await check(t, '--quiet', 'odd.basic'), { status: 0, stderr: '' });
});

test('--format json gives every diagnostic of every file', async (t) => {
  const { status, stdout, stderr } = await check(
    t,
    '--format',
    'json',
    'absent',
    'bad.basic',
    'odd.basic',
    'good.basic',
  );
  t.deepEqual([status, stderr], [2, '']);
  const diagnostics = JSON.parse(stdout);
  t.deepEqual(
    diagnostics.map(({ file, line, column, severity }) => `${file}:${line}:${column}: ${severity}`),
    ['absent:1:1: error', 'bad.basic:2:9: error', 'bad.basic:3:4: error', 'odd.basic:1:10: warning'],
  );
  t.deepEqual(Object.keys(diagnostics[1]), [
    'file',
    'line',
    'column',
    'endColumn',
    'source',
    'severity',
    'code',
    'message',
    'hint',
    'related',
  ]);
  t.deepEqual(
    diagnostics.map(({ code, endColumn }) => `${code} ${endColumn}`),
    ['unreadable-file 1', 'mismatched-next 10', 'unknown-statement 9', 'unset-variable 12'],
  );
  t.like(diagnostics[1].related, { file: 'bad.basic', line: 1, column: 4, endColumn: 18, source: '10 for i = 1 to 2' });
  t.like(await check(t, '--format', 'json', 'good.basic'), { status: 0, stdout: '[]\n' });
});
