/** A real client: headless Neovim, set up by the very lines that docs/editors.md gives. */
import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { CLI, ROOT, scratchFolder } from '../../conformance/testing/command.js';

const NVIM = process.env.BASJIT_NVIM ?? 'nvim';
const [, SET_UP] = /^```lua\n([^]*?)^```/m.exec(readFileSync(join(ROOT, 'docs/editors.md'), 'utf8'));
const SESSION = join(ROOT, 'src/editor/testing/neovim-session.lua');

/** In each, the first line calls the third, the second jumps to a line that is missing, and the third has the variable. */
const PROGRAMS = {
  'multics.basic': [
    '1 gosub 3\n2 goto 9\n3 a = a + 1\n4 return\n',
    '10 gosub 30\n20 goto 10\n30 b = b + 1\n40 return\n',
  ],
  'ecma55.bas': [
    '1 GOSUB 3\n2 GOTO 9\n3 A=A+1\n4 RETURN\n5 OPTION BASE 1\n',
    '10 GOSUB 30\n20 GOTO 10\n30 b=b+1\n40 RETURN\n50 OPTION BASE 1\n',
  ],
  'orlov.beysik': ['1GOSUB3\n2GOTO9\n3A=A+1\n4RETURN\n', '10GOSUB30\n20GOTO10\n30b=b+1\n40RETURN\n'],
  'gw.bas': [
    '1 CLS:PRINT"é":GOSUB 3\r\n2 GOTO 9\r\n3 SUM=SUM+1\r\n4 RETURN\r\n',
    '10 CLS:PRINT"é":GOSUB 30\r\n20 GOTO 10\r\n30 b=b+1\r\n40 RETURN\r\n',
  ],
};

for (const [name, [before, after]] of Object.entries(PROGRAMS)) {
  test.serial(`Neovim gets diagnostics, jumps, renames and renumbers in ${name}`, async (t) => {
    const folder = scratchFolder(t, { [name]: before, 'init.lua': SET_UP });
    symlinkSync(CLI, join(folder, 'basjit'));
    const homes = ['CONFIG', 'DATA', 'STATE', 'CACHE'].map((kind) => [`XDG_${kind}_HOME`, join(folder, kind)]);
    const PATH = [folder, dirname(process.execPath), process.env.PATH].join(delimiter);
    const args = ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', '-l', SESSION, name];
    const { stdout } = await promisify(execFile)(NVIM, args, {
      cwd: folder,
      env: { ...process.env, ...Object.fromEntries(homes), PATH },
    }).catch((error) => {
      throw error.code === 'ENOENT'
        ? new Error(`${NVIM} was not found: put it on the PATH, or set BASJIT_NVIM`)
        : error;
    });
    t.deepEqual(JSON.parse(stdout), { marked: '9', row: 2, colour: 'keyword', landing: 3 });
    t.is(readFileSync(join(folder, name), 'utf8'), after);
  });
}
