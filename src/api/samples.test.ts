import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { ROOT } from '../../conformance/testing/command.js';

const page = readFileSync(join(ROOT, 'docs/api.md'), 'utf8');

for (const [index, sample] of page.split('```js\n').slice(1).entries())
  test(`sample ${index + 1} of the API's page prints what the page says`, (t) => {
    const [, code, output] = /^(.*?)```\n\n```text\n(.*?)```/s.exec(sample);
    t.is(execFileSync(process.execPath, ['--input-type=module'], { cwd: ROOT, input: code, encoding: 'utf8' }), output);
  });
