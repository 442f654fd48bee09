import { spawn } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { CLI } from '../../../conformance/testing/command.js';

export const BRIDGE = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

export const Key = { interrupt: '\x03', endOfInput: '\x04', up: '\x1b[A', left: '\x1b[D', backspace: '\x7f' };

/** Runs the command line on a real pseudo-terminal, which Python provides. */
export function openTerminal(t, args, { nodeOptions = [], cwd, env } = {}) {
  const child = spawn('python3', ['-c', BRIDGE, process.execPath, ...nodeOptions, CLI, ...args], {
    cwd,
    env: { ...process.env, TERM: 'xterm', ...env },
  });
  t.teardown(() => child.kill());
  let [unread, hasEnded, wake] = ['', false, () => {}];
  child.stdout.setEncoding('utf8').on('data', (text) => {
    unread += text;
    wake();
  });
  const ended = new Promise((resolve) =>
    child.on('close', (status) => {
      hasEnded = true;
      wake();
      resolve(status);
    }),
  );

  /** Waits until what has come since the last wait matches, and gives it. */
  async function until(pattern) {
    for (;;) {
      const text = stripVTControlCharacters(unread).replaceAll('\r', '');
      if (pattern.test(text)) {
        unread = '';
        return text;
      }
      if (hasEnded) throw new Error(`the terminal closed before ${pattern}: ${JSON.stringify(text)}`);
      await new Promise((resolve) => (wake = resolve));
    }
  }

  const press = (keys) => child.stdin.write(keys);
  const prompt = () => until(/\n(.*)> $/);
  /** Types a line, and gives the lines between its echo and the next prompt. */
  async function enter(keys) {
    press(`${keys}\r`);
    return (await prompt()).split('\n').slice(1, -1).join('\n');
  }
  /** Presses keys that lead to a question of the session's, and gives it. */
  function provoke(keys) {
    press(keys);
    return until(/\[y\/N\] $/);
  }
  /** Leaves a session whose program is not saved, and gives the exit status. */
  async function leave(keys) {
    await provoke(keys);
    press('y\r');
    return ended;
  }
  return { press, until, prompt, enter, provoke, leave, ended, hangUp: () => child.kill() };
}
