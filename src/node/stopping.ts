/**
 * How the main thread stops a program that runs in a worker, in such a way that the program can still close its files.
 * The main thread sets a shared flag, which the program finds at its next call to the host. A loop that calls nothing
 * never finds it, and is stopped by sending the process SIGINT, as Ctrl-C would.
 */
import { workerData } from 'node:worker_threads';
import { stoppably } from '../../runtime/host/node-engine.js';
import { canSendSignals } from './ending-signals.js';

const Slot = { isAsked: 0, isRunning: 1 } as const;
/** How many milliseconds a program has to find the flag before SIGINT is sent. */
const PATIENCE = 50;

/** Makes the shared flags. A worker finds them as `stop` in its `workerData`. */
export const stopWords = (): Int32Array => new Int32Array(new SharedArrayBuffer(4 * Object.keys(Slot).length));

export function askToStop(words: Int32Array): void {
  Atomics.store(words, Slot.isAsked, 1);
  Atomics.notify(words, Slot.isAsked);
  if (!canSendSignals()) return;
  setInterval(() => {
    // At any other time the signal would end the process.
    if (Atomics.load(words, Slot.isRunning) && Atomics.exchange(words, Slot.isAsked, 0))
      process.kill(process.pid, 'SIGINT');
  }, PATIENCE);
}

class Stopped {}

const own = (workerData as { stop?: Int32Array } | null)?.stop ?? stopWords();

/** Runs compiled code until it ends, has had its time, or is stopped by Ctrl-C or by the main thread. */
export function runUntilStopped<T>(run: () => T, seconds: number | undefined): T | 'interrupted' | 'timeUp' {
  const watched = (): T => {
    Atomics.store(own, Slot.isRunning, 1);
    heedStop();
    return run();
  };
  try {
    return stoppably(watched, { seconds });
  } catch (error) {
    if (error instanceof Stopped) return 'interrupted';
    throw error;
  } finally {
    Atomics.store(own, Slot.isRunning, 0);
  }
}

/** Stops the program that `runUntilStopped` is running, from one of its calls to the host. */
export function stopRun(): never {
  throw new Stopped();
}

export function heedStop(): void {
  if (own[Slot.isRunning] && Atomics.exchange(own, Slot.isAsked, 0)) stopRun();
}

export function sleepUnlessStopped(milliseconds: number): void {
  Atomics.wait(own, Slot.isAsked, 0, milliseconds);
  heedStop();
}
