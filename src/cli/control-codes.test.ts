/** Each way in which a program's characters come to a real terminal. */
import { spawnSync } from 'node:child_process';
import test from 'ava';
import { CLI, runCli, scratchFolder } from '../../conformance/testing/command.js';
import { BRIDGE } from '../node/testing/pseudo-terminal.js';

/** Two sequences that would set the window's title, and that basjit itself never sends. */
const TITLES = '\x1b]0;a\u009d0;b';
const CONTROL_STRING = /[\u009d\u001b]\]?0;[ab]/; // eslint-disable-line no-control-regex
const PRINTING = `10 PRINT "${TITLES}"\n`;
const FILES = {
  'p.bas': PRINTING,
  'p.basic': PRINTING,
  'p.beysik': PRINTING,
  'lower.bas': `10 print "${TITLES}"\n`,
  'prompt.beysik': `10 INPUT '${TITLES}',A\n`,
  'list.beysik': `${PRINTING}LIST\n`,
  'printer.beysik': `${PRINTING}SELECT PRINT\nLIST\n`,
  'list.bas': `10 print "${TITLES}"\nlist\n`,
  'data.basic': '10 file #1: "data"\n20 linput #1: a$\n30 print a$\n',
  'tty.basic': `10 file #1: "/dev/tty"\n20 print #1: "${TITLES}"\n`,
  'errors.basic': `10 file #1: ":error_output"\n20 print #1: "${TITLES}"\n`,
  'unit.basic': `10 call "${TITLES}"\n20 end\n30 sub "${TITLES}"\n40 print 1/0\n50 subend\n`,
  'faulty.basic': `10 pritn "${TITLES}"\n`,
  'echo.basic': '10 linput a$\n',
  [`${TITLES}.basic`]: '10 pritn\n',
  data: `${TITLES}\n`,
  commands: 'LIST\nRUN\n',
};

const COMMANDS = [
  ...['multics', 'ecma55', 'beysik', 'gwbasic'].flatMap((dialect) => [
    `basjit run p.bas --dialect ${dialect}`,
    `basjit repl p.bas --dialect ${dialect} <commands`,
  ]),
  'basjit run lower.bas --dialect bas',
  'basjit run list.bas --dialect bas',
  'basjit run prompt.beysik </dev/null',
  'basjit run list.beysik',
  'basjit run printer.beysik --printer /dev/tty',
  'basjit run data.basic',
  'basjit run tty.basic --dir /dev',
  'basjit run errors.basic >/dev/null',
  'basjit run unit.basic',
  'basjit run echo.basic --echo <data',
  'basjit run p.basic --profile >/dev/null',
  'basjit check faulty.basic',
  'basjit check faulty.basic --format json',
  'basjit check ./?]0*',
  'basjit list p.beysik',
  'basjit renumber p.basic --start 20 -o /dev/tty',
  'basjit build p.basic -o - >p.wasm; basjit run p.wasm',
];

for (const command of COMMANDS) {
  test.serial(`a terminal gets only text from: ${command}`, (t) => {
    const script = `basjit() { "$NODE" "$CLI" "$@"; }; ${command}`;
    const { stdout } = spawnSync('python3', ['-c', BRIDGE, 'sh', '-c', script], {
      cwd: scratchFolder(t, FILES),
      env: { ...process.env, NODE: process.execPath, CLI },
      encoding: 'utf8',
    });
    t.regex(stdout, /\]0;a.0;b/);
    t.notRegex(stdout, CONTROL_STRING);
  });
}

test.serial('a pipe gets every character', async (t) => {
  const cwd = scratchFolder(t, FILES);
  t.is((await runCli(['run', 'p.basic'], { cwd })).stdout, `${TITLES}\n`);
  t.is((await runCli(['list', 'p.basic'], { cwd })).stdout, PRINTING);
});
