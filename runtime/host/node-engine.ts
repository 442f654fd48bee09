import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

let isOptimizing = false;

/**
 * Before version 14, V8 has to be asked to read a module's branch hints. From 14 on, it aborts the process if it
 * speculates in a function that the baseline tier has not seen.
 */
function suitVersion(): void {
  setFlagsFromString(parseInt(process.versions.v8) < 14 ? '--experimental-wasm-branch-hinting' : '--no-wasm-deopt');
}

/**
 * V8 never moves a running call to its optimizing tier, and a BASIC program is one long call, so programs skip
 * the baseline tier. Binaryen is wasm too, and for it the baseline is by far the quicker way to an answer.
 */
export function inTier<T>(tier: 'optimizing' | 'baseline', action: () => T): T {
  const select = (optimizing: boolean): void => {
    if (optimizing !== isOptimizing) setFlagsFromString(optimizing ? '--no-liftoff' : '--liftoff');
    isOptimizing = optimizing;
  };
  const before = isOptimizing;
  suitVersion();
  select(tier === 'optimizing');
  try {
    return action();
  } finally {
    select(before);
  }
}

/** For a process of our own: functions are compiled when first called, and never again in the background. */
export function tuneEngine(): void {
  suitVersion();
  setFlagsFromString('--wasm-lazy-compilation');
  setFlagsFromString('--wasm-lazy-validation');
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
  // Most compiles end before optimizing the compiler's JavaScript would pay. Later versions lack the flag.
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=1500000');
}

const ACTION = Symbol.for('basjit.action');
const MAX_TIMEOUT = 2 ** 32 - 1;

/** Runs `action` so that Ctrl-C or the time limit stops even a loop that calls nothing. */
export function stoppably<T>(
  action: () => T,
  { seconds, onInterrupt = true }: { seconds?: number; onInterrupt?: boolean },
): T | 'interrupted' | 'timeUp' {
  Reflect.set(globalThis, ACTION, action);
  try {
    const timeout = seconds === undefined ? undefined : Math.min(Math.ceil(1000 * seconds), MAX_TIMEOUT);
    return new Script(`globalThis[Symbol.for('${ACTION.description}')]()`).runInThisContext({
      breakOnSigint: onInterrupt,
      timeout,
      displayErrors: false,
    }) as T;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') return 'interrupted';
    if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return 'timeUp';
    throw error;
  } finally {
    Reflect.deleteProperty(globalThis, ACTION);
  }
}
