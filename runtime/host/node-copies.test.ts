import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import test from 'ava';
import { scratchFolder } from '../../conformance/testing/command.js';
import { COPY_LIMITS, keepCopy } from './node-copies.js';

function useFreshFolder(t) {
  process.env.BASJIT_STATE_DIR = scratchFolder(t);
}

function aged(path, days) {
  const then = new Date(Date.now() - days * 86_400_000);
  fs.utimesSync(path, then, then);
  return path;
}
const keep = (text, days = 0) => aged(keepCopy('p.bas', Buffer.from(text)), days);

test.serial('a copy is private, and stays in its folder whatever it is named after', (t) => {
  useFreshFolder(t);
  const copy = keepCopy(`../up/\x1b[2J${'x'.repeat(300)}.bas`, Buffer.from('10 END\n'));
  t.is(dirname(copy), join(process.env.BASJIT_STATE_DIR, 'copies'));
  t.regex(basename(copy), /^__2Jx+-[0-9a-f]{12}\.bas$/);
  t.deepEqual([fs.statSync(copy).mode & 0o777, fs.statSync(dirname(copy)).mode & 0o777], [0o600, 0o700]);
});

test.serial('a copy goes when it is old, unless it has been kept again, and other files never do', (t) => {
  useFreshFolder(t);
  const [old, recent, again] = ['a', 'b', 'c'].map((text) => keep(text));
  const other = join(dirname(old), 'notes.txt');
  fs.writeFileSync(other, '');
  for (const path of [old, again, other]) aged(path, COPY_LIMITS.days + 1);
  aged(recent, COPY_LIMITS.days - 1);
  t.is(keepCopy('p.bas', Buffer.from('c')), again);
  keep('d');
  t.deepEqual([old, recent, again, other].map(fs.existsSync), [false, true, true, true]);
});

test.serial('a full folder gives up its oldest copies, and takes no more rather than drop a recent one', (t) => {
  useFreshFolder(t);
  const [oldest, older, recent] = [2, 1, -1].map((days) => keep(`${days}`, COPY_LIMITS.leastDays + days));
  fs.truncateSync(oldest, COPY_LIMITS.bytes);
  aged(oldest, COPY_LIMITS.leastDays + 2);
  keep('a');
  t.deepEqual([oldest, older, recent].map(fs.existsSync), [false, true, true]);
  fs.truncateSync(recent, COPY_LIMITS.bytes);
  t.throws(() => keep('b'), { message: /is full of recent copies/ });
  t.true(fs.existsSync(recent));
});
