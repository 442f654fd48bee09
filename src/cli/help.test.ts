import test from 'ava';
import { runCli, scratchFolder } from '../../conformance/testing/command.js';

/** A placeholder, a line that is too long, or an escape code. */
const ILLEGIBLE = /#0|undefined|.{101}|(?!\n)\p{Cc}/u;

test.serial('each command has help, with its options named and with examples', async (t) => {
  const overview = await runCli(['--help']);
  const names = overview.stdout.match(/(?<=^ {2}basjit )[a-z-]+/gm);
  t.deepEqual(names, ['build', 'check', 'convert-numeric-file', 'list', 'lsp', 'renumber', 'repl', 'run']);
  t.notRegex(overview.stdout, ILLEGIBLE);
  for (const name of names) {
    const { status, stdout } = await runCli([name, '--help']);
    t.is(status, 0);
    t.regex(
      stdout,
      new RegExp(`^\\$ basjit ${name}\\b[^]*^Options\n\n  -[^]*^Examples\n\n.*\n  \\$ basjit ${name}`, 'm'),
    );
    t.notRegex(stdout, ILLEGIBLE);
  }
  t.deepEqual(await runCli([]), overview);
  t.deepEqual(await runCli(['help', 'run']), await runCli(['run', 'p.basic', '-h']));
  t.regex((await runCli(['--version'])).stdout, /^\d+\.\d+\.\d+\n$/);
});

const MISTAKES = {
  'p.basic': 'as in: basjit run p.basic',
  'rnu p.basic': 'did you mean "run"?',
  'compile p.basic': 'the commands are run, build',
  '--strict run p.basic': 'a command must come before "--strict"',
  run: 'the name of a file is missing\nUsage: basjit run',
  'run p': 'did you mean "p.basic"?',
  'run p.basci': 'did you mean "p.basic"?',
  'run .': 'it is a folder',
  'run p.basic --stritc': 'did you mean --strict?',
  'run p.basic --strict=yes': '--strict takes no value',
  'run p.basic --time-limit': '--time-limit needs a value',
  'run p.basic --time-limit soon': 'a positive number of seconds',
  'run p.basic --memory-limit 0': 'a positive number of MiB',
  'run p.basic --dialect qbasic': 'one of bas, beysik, ecma55, gwbasic',
  'check p.basic --format xml': 'one of text, json',
  'build p.basic --emit exe': '--emit must be one of wasm, wat',
  'renumber p.basic --start 1e3': '--start takes a whole number from 0 up, not "1e3"',
  'repl a b': 'too many arguments',
};
for (const [line, advice] of Object.entries(MISTAKES)) {
  test.serial(`"basjit ${line}" is told what to do`, async (t) => {
    const { status, stdout, stderr } = await runCli(line.split(' '), {
      cwd: scratchFolder(t, { 'p.basic': '10 end\n' }),
    });
    t.deepEqual([status, stdout], [2, '']);
    t.true(stderr.includes(advice), stderr);
  });
}
