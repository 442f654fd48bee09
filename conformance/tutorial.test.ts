/** Follows docs/tutorial.md as a reader would: saves its listing, runs each command, and expects the output shown. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CLI, ROOT, scratchFolder } from './testing/command.js';

const page = fs.readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
const [, listing] = /^```basic\n([^]*?)^```/m.exec(page);
const [, typo, correction] = /Change `(\w+)` to `(\w+)`/.exec(page);
const corrected = listing.replace(typo, correction);
const steps = [...page.matchAll(/^\$ (.*)\n([^]*?)(?=^\$ |^```)/gm)].map(([, command, shown]) => ({ command, shown }));

/** basjit stands in for wasmer, which `npm test` must not need. `ls` prints columns, as it does on a terminal. */
const DEFINITIONS = `
  basjit() { "${process.execPath}" "${CLI}" "$@"; }
  wasmer() { basjit "$@"; }
  ls() { command ls -C "$@" | expand | sed 's/   */  /g'; }`;

/** At this command the reader types the replies. The test pipes them in, and `--echo` shows them as a terminal does. */
const INTERACTIVE = 'basjit run cannon.bas';
const repliesIn = (shown) => [...shown.matchAll(/\? (.*\n)/g)].map(([, reply]) => reply).join('');

test('the listing is the example, apart from its typo', (t) => {
  t.is(corrected, fs.readFileSync(join(ROOT, 'docs/examples/gwbasic/cannon.bas'), 'utf8'));
});

test('each command prints what the tutorial shows', (t) => {
  const cwd = scratchFolder(t, { 'cannon.bas': listing });
  const env = { ...process.env, BASJIT_CACHE_DIR: scratchFolder(t) };
  for (const { command, shown } of steps) {
    const [line, input] = command === INTERACTIVE ? [`${command} --echo`, repliesIn(shown)] : [command, ''];
    const script = `${DEFINITIONS}\n${line} 2>&1`;
    const { stdout, status } = spawnSync('sh', ['-c', script], { cwd, env, input, encoding: 'utf8' });
    t.is(stdout.replace(/ +$/gm, ''), shown, command);
    t.is(status, shown.includes(': error: ') ? 2 : 0, command);
    if (shown.includes(typo)) fs.writeFileSync(join(cwd, 'cannon.bas'), corrected);
  }
});
