import type { MessagePort } from 'node:worker_threads';
import type { DialectName } from '../driver/dialects.js';
import type { SourceLine } from '../source/diagnostic.js';
import type { RunChoices } from './surroundings.js';

/** What the console's thread and the session's worker say to each other. */

export const Signal = { answered: 0, interrupted: 1 } as const;

export interface WorkerSetup {
  readonly dialect: DialectName;
  readonly choices: RunChoices;
  readonly lines: readonly SourceLine[];
  readonly signals: Int32Array;
  readonly port: MessagePort;
}

export interface Request {
  readonly prompt: string;
  /** Whether a program is asking. */
  readonly isReply: boolean;
}

/** With neither field, the input has ended. */
export interface Answer {
  readonly line?: string;
  readonly isInterrupt?: boolean;
}
