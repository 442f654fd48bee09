/** Has the terminal hand over each key at once, and unechoed. */
import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import { loadTty } from '../../../runtime/host/node-streams.js';

/**
 * A read comes back at once, with nothing if there is no key. Ctrl-C stays a signal, so that it stops a loop that reads no
 * keys. Ctrl-Z and Ctrl-\ would leave the terminal as it is.
 */
const SETTINGS = '-icanon -echo -ixon -iexten min 0 time 0 susp undef quit undef'.split(' ');

/** A child that shares our descriptor makes its reads block. They do already where none of these opens, as after `su`. */
const PATHS = [...(process.platform === 'linux' ? ['/proc/self/fd/0'] : []), '/dev/tty'];

function openTerminal(): number {
  for (const path of PATHS) {
    try {
      return openSync(path, constants.O_NOCTTY);
    } catch {
      continue;
    }
  }
  return 0;
}

/** Gives what `stty` prints, or undefined if it fails. */
function stty(args: string[]): string | undefined {
  if (process.platform === 'win32') return undefined;
  const terminal = openTerminal();
  const { status, stdout } = spawnSync('stty', args, { stdio: [terminal, 'pipe', 'ignore'], encoding: 'utf8' });
  if (terminal !== 0) closeSync(terminal);
  return status === 0 ? stdout.trim() : undefined;
}

export class KeyMode {
  private restore: (() => void) | undefined;

  enter(): void {
    if (this.restore) return;
    const saved = stty(['-g']);
    if (saved) {
      this.restore = () => void stty([saved]);
      return void stty(SETTINGS);
    }
    // Node's own raw mode makes Ctrl-C a key like any other.
    const input = new (loadTty().ReadStream)(0).on('error', () => undefined);
    this.restore = () => void input.setRawMode(false);
    input.setRawMode(true);
  }

  leave(): void {
    this.restore?.();
    this.restore = undefined;
  }
}
