/**
 * Puts the terminal into key mode (Unix's cbreak mode), in which it hands over each key at once and does not echo it.
 */
import type * as childProcess from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import { createRequire } from 'node:module';

/**
 * Ctrl-C stays a signal, so that it stops a loop that reads no keys. Ctrl-Z and Ctrl-\ are switched off, since they
 * would leave the terminal in key mode.
 */
const SETTINGS = '-icanon -echo -ixon -iexten time 0 susp undef quit undef'.split(' ');

/**
 * `stty` gets a descriptor of its own from one of these, since a child that shares our descriptor makes its reads
 * block. Where neither opens, as after `su`, the reads block already.
 */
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

/** Runs `stty`, and returns what it prints, or undefined if it fails. */
function stty(args: string[]): string | undefined {
  if (process.platform === 'win32') return undefined;
  // `node:child_process` is slow to load, and most runs never ask for a key.
  const { spawnSync } = createRequire(import.meta.url)('node:child_process') as typeof childProcess;
  const terminal = openTerminal();
  const { status, stdout } = spawnSync('stty', args, { stdio: [terminal, 'pipe', 'ignore'], encoding: 'utf8' });
  if (terminal !== 0) closeSync(terminal);
  return status === 0 ? stdout.trim() : undefined;
}

/** Without `stty`, as on Windows, there is only Node's raw mode, in which Ctrl-C is a key like any other. */
export class KeyMode {
  isRaw = false;
  private isOn = false;
  /** The terminal's earlier settings, as `stty -g` prints them. */
  private saved: string | undefined;

  /**
   * A read is to wait for `leastBytes`. A Node stream needs 1, since it takes an empty read for the end of the input.
   */
  constructor(
    private readonly setRawMode: (isRaw: boolean) => void,
    private readonly leastBytes: 0 | 1,
  ) {}

  enter(): void {
    if (this.isOn) return;
    this.saved = stty(['-g']);
    this.isOn = true;
    if (this.saved) stty([...SETTINGS, 'min', String(this.leastBytes)]);
  }

  /** Call this before a read. A Windows console echoes only while a line is being read, so it need be raw no sooner. */
  listen(): void {
    if (this.isOn && !this.saved && !this.isRaw) this.setRawMode((this.isRaw = true));
  }

  /** Makes Ctrl-C a signal again, until the next `listen`. */
  rest(): void {
    if (this.isRaw) this.setRawMode((this.isRaw = false));
  }

  leave(): void {
    this.rest();
    if (this.saved) stty([this.saved]);
    [this.isOn, this.saved] = [false, undefined];
  }
}
