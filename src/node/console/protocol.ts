import type { MessagePort } from 'node:worker_threads';
import type { DialectName } from '../../driver/dialects.js';
import type { SourceLine } from '../../source/diagnostic.js';
import type { InputLink } from '../standard-input.js';
import type { RunChoices } from '../system.js';

/** What the console's thread and the session's worker say to each other. */

export const Signal = { answered: 0, interrupted: 1, hungUp: 2 } as const;

export interface WorkerSetup {
  readonly dialect: DialectName;
  readonly choices: RunChoices;
  readonly lines: readonly SourceLine[];
  readonly isTerminal: boolean;
  readonly signals: Int32Array;
  readonly port: MessagePort;
  /** For a program's keys, while the terminal is lent. */
  readonly input?: InputLink;
}

export interface LineRequest {
  readonly kind: 'line';
  readonly prompt: string;
  /** Whether it is for a command, for a program, or for a question of the session's own. */
  readonly purpose: 'command' | 'reply' | 'answer';
  /** What the line starts as. */
  readonly draft?: string;
}

/** With `lend`, the worker has the terminal to itself until it next asks for a line. `ahead` takes one that has been typed already. */
export type Request = LineRequest | { readonly kind: 'lend' | 'ahead' };

/** With neither field, the input has ended. */
export interface Answer {
  readonly line?: string;
  readonly isInterrupt?: boolean;
}
