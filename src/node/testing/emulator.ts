import { spawn } from 'node:child_process';
import { join } from 'node:path';
import xterm from '@xterm/headless';
import { CLI, ROOT, scratchFolder } from '../../../conformance/testing/command.js';
import { until } from './waiting.js';
import { BRIDGE } from './pseudo-terminal.js';

/** The shell outlives a Ctrl-C, and says afterwards whether the terminal's settings are as they were. */
const SESSION = `stty rows $ROWS cols 80; trap : INT; before=$(stty -g); echo earlier
sh -c 'echo $$ >pid; exec "$@"' sh "$@"; status=$?
[ "$before" = "$(stty -g)" ] && echo "restored $status" || echo "spoilt $status"`;

/** Runs a program on a pseudo-terminal, whose output xterm.js turns into a screen. */
export function runOnScreen(t, files, { rows = 25, env, nodeOptions = [] } = {}) {
  const cwd = scratchFolder(t, files);
  const terminal = new xterm.Terminal({ cols: 80, rows, allowProposedApi: true });
  const command = [process.execPath, ...nodeOptions, CLI, 'run', '--dialect', 'gwbasic', Object.keys(files)[0]];
  const child = spawn('python3', ['-c', BRIDGE, 'sh', '-c', SESSION, 'sh', ...command], {
    cwd,
    env: { PATH: process.env.PATH, BASJIT_CACHE_DIR: join(ROOT, 'dist/test-cache'), TERM: 'xterm', ROWS: rows, ...env },
  });
  t.teardown(() => child.kill());
  const seen = { raw: '', titles: [] };
  terminal.onTitleChange((title) => seen.titles.push(title));
  child.stdout.setEncoding('utf8').on('data', (text) => terminal.write(text, () => (seen.raw += text)));
  const buffer = terminal.buffer.active;
  const linesFrom = (first) =>
    Array.from({ length: buffer.length - first }, (_, row) =>
      buffer
        .getLine(first + row)
        .translateToString()
        .trimEnd(),
    );
  const screen = () => linesFrom(buffer.baseY);
  /** Waits for a text on the screen, and gives all its rows. */
  const shows = (pattern) => until(() => pattern.test(screen().join('\n'))).then(screen);
  return {
    cwd,
    seen,
    shows,
    ended: () => shows(/(restored|spoilt) \d+/),
    history: () => linesFrom(0),
    cellAt: (row, column) => buffer.getLine(buffer.baseY + row).getCell(column),
    press: (keys) => child.stdin.write(keys),
  };
}
