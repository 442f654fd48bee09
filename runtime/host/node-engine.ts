/** Sets V8's flags to suit BASIC programs, and runs code so that it can be stopped. */
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

let isOptimizing = false;

/**
 * Whether V8 speculates on what its baseline tier has seen, as it does from version 14 on. It then aborts the process
 * if that tier is switched off. The speculation itself can be switched off safely only before any wasm has run.
 */
let speculates = parseInt(process.versions.v8) >= 14;

/** Modules carry hints that say which branches are rare. Before version 14, V8 reads them only under a flag. */
function readBranchHints(): void {
  if (parseInt(process.versions.v8) < 14) setFlagsFromString('--experimental-wasm-branch-hinting');
}

/**
 * Runs `action` with V8 compiling wasm in the given tier. V8 never moves a running call to its optimizing tier, and a
 * BASIC program is one long call, so programs skip the baseline tier. Binaryen is wasm too, and for it the baseline
 * tier is by far the quicker way to an answer.
 */
export function inTier<T>(tier: 'optimizing' | 'baseline', action: () => T): T {
  if (speculates) return action();
  const select = (optimizing: boolean): void => {
    if (optimizing !== isOptimizing) setFlagsFromString(optimizing ? '--no-liftoff' : '--liftoff');
    isOptimizing = optimizing;
  };
  const before = isOptimizing;
  readBranchHints();
  select(tier === 'optimizing');
  try {
    return action();
  } finally {
    select(before);
  }
}

/**
 * Has V8 compile each wasm function when it is first called, and never again in the background. The flags affect the
 * whole process, so this is only for a process that basjit owns.
 */
export function tuneEngine(): void {
  if (speculates) setFlagsFromString('--no-wasm-deopt');
  speculates = false;
  readBranchHints();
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
