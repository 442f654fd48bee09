/**
 * The protocol between the two threads of an interactive session.
 *
 * Compiled code reads its input synchronously, but Node's line editor needs a running event loop. So the session runs
 * in a worker (`worker.ts`), and the main thread (`console.ts`) owns the keyboard. One exchange goes like this:
 *
 *   1. The worker clears `Signal.answered`, posts a `Request`, and blocks in `Atomics.wait`.
 *   2. The main thread posts an `Answer`, then sets `Signal.answered` and wakes the worker.
 *   3. The worker takes the answer from its port.
 *
 * A running program reads no messages, so Ctrl-C and a hang-up reach it through shared flags.
 */
import type { MessagePort } from 'node:worker_threads';
import type { DialectName } from '../../driver/dialects.js';
import type { SourceLine } from '../../source/diagnostic.js';
import type { InputLink } from '../standard-input.js';
import type { RunChoices } from '../system.js';

/** The indices of the flags in `WorkerSetup.signals`. */
export const Signal = { answered: 0, interrupted: 1, hungUp: 2 } as const;

export interface WorkerSetup {
  readonly dialect: DialectName;
  readonly choices: RunChoices;
  readonly lines: readonly SourceLine[];
  readonly isTerminal: boolean;
  readonly signals: Int32Array;
  readonly port: MessagePort;
  /** Brings a program its keys while the worker has the terminal. */
  readonly input?: InputLink;
}

export interface LineRequest {
  readonly kind: 'line';
  readonly prompt: string;
  /** Whether the line is a command, a reply to a program, or an answer to a question of the session's own. */
  readonly purpose: 'command' | 'reply' | 'answer';
  /** Text that is already in the line when the user starts to edit it. */
  readonly draft?: string;
}

/**
 * `lend` gives the worker the terminal until it next asks for a line. `ahead` takes a line that was typed ahead, if
 * there is one, and does not wait.
 */
export type Request = LineRequest | { readonly kind: 'lend' | 'ahead' };

/** With neither field, the input has ended. */
export interface Answer {
  readonly line?: string;
  readonly isInterrupt?: boolean;
}
