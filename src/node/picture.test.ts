/** Where a picture goes when no option names its file. */
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { decode, encode } from 'fast-png';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';

const KINDS = [
  [
    'png',
    'gwbasic',
    '10 SCREEN 1: INPUT X: PSET (X,1)',
    (bytes) => encode({ ...decode(bytes), text: { Title: 'mine' } }),
  ],
  ['svg', 'bas', '10 draw 0 0 0\n20 draw expr() 1 1\n', (bytes) => `<?xml version="1.0"?>\n${bytes}`],
];

for (const [extension, dialect, source, edited] of KINDS) {
  const [usual, second] = [`star.${extension}`, `star-1.${extension}`];
  const detour = `basjit: "${usual}" was not drawn by basjit, so the picture is in "${second}"\n`;
  function folder(t) {
    const cwd = join(scratchFolder(t, { 'work/star.bas': source }), 'work');
    const run = (x, ...options) =>
      runCli(['run', '--dialect', dialect, ...options, 'star.bas'], { cwd, input: `${x}\n` });
    return { at: (name) => join(cwd, name), read: (name) => fs.readFileSync(join(cwd, name)), run };
  }

  test.serial(
    `a ${extension} is replaced while it is basjit's own, and passed over once the user has saved it`,
    async (t) => {
      const { at, read, run } = folder(t);
      await run(0);
      const first = read(usual);
      t.like(await run(1), { status: 0, stderr: '' });
      const other = read(usual);
      t.notDeepEqual(other, first);

      const users = Buffer.from(edited(first));
      fs.writeFileSync(at(usual), users);
      for (const x of [0, 1]) t.like(await run(x), { status: 0, stderr: detour });
      t.deepEqual([read(usual), read(second)], [users, other]);
      t.like(await run(0, '--display', usual), { status: 0, stderr: '' });
      t.deepEqual(read(usual), first);
    },
  );

  test.serial(`a ${extension} does not follow a link out of the folder`, async (t) => {
    const { at, run } = folder(t);
    fs.symlinkSync('../outside', at(usual));
    t.like(await run(1), { status: 0, stderr: detour });
    t.deepEqual([fs.readdirSync(at('..')), fs.existsSync(at(second))], [['work'], true]);
  });
}
