import { constants } from 'node:os';

/** On Windows, SIGHUP is the closing of the console's window, and SIGBREAK is Ctrl-Break. */
const ENDING_SIGNALS = ['SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;
/** A run that is stuck in a write to a full pipe cannot be stopped, and is not waited for longer than this. */
const GRACE_MILLISECONDS = 3000;

/** Windows has no signals to send: there `process.kill` ends a process outright, whichever it names. */
export const canSendSignals = (): boolean => process.platform !== 'win32';

/**
 * Delays the signals that end a process, so that a run can put its files and its terminal in order. Such a signal first
 * only calls `stop`. When the run has `ended`, or after `grace` milliseconds, the signal is handed to `passOn` and then
 * takes its usual effect.
 */
export function deferringSignals(
  ended: Promise<number>,
  stop: () => void,
  { passOn, grace = GRACE_MILLISECONDS }: { passOn?: (signal: NodeJS.Signals) => void; grace?: number } = {},
): Promise<number> {
  let heard: NodeJS.Signals | undefined;
  const obey = (): void => {
    for (const signal of ENDING_SIGNALS) process.off(signal, hear);
    if (!heard) return;
    passOn?.(heard);
    if (canSendSignals()) process.kill(process.pid, heard);
    else process.exit(128 + constants.signals[heard]);
  };
  const hear = (signal: NodeJS.Signals): void => {
    if (heard) return;
    heard = signal;
    stop();
    setTimeout(obey, grace);
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, hear);
  return ended.finally(obey);
}
