/** Starts what compiles as it runs, with the compiler that the front ends cannot import for themselves. */
import type { DirectMode, LiveProgram } from '../dialects/front-end.js';
import { emitModule } from '../emit/module.js';
import type { Compile } from '../live/kernel.js';
import type { LiveOptions } from '../live/live-run.js';
import type { Keyboard, Session } from '../live/session.js';
import { prepare } from '../optimize/pipeline.js';
import { type DialectName, FRONT_ENDS } from './dialects.js';
import type { Runnable } from './runnable.js';

/** All that a run with the compiler at hand needs from its host. */
export interface LaunchOptions extends Omit<LiveOptions, 'compile'> {
  readonly optimize: boolean;
  /** Runs the compiler, for a host that has to set its engine up for that. */
  readonly compiling: <T>(action: () => T) => T;
}

export function launchWithCompiler(program: LiveProgram, options: LaunchOptions): Runnable {
  const started = program.start({ ...options, compile: guestCompiler(options) });
  return { machine: started.kernel.machine, run: () => started.run() };
}

/** A conversation, in a dialect that has a direct mode. */
export function openSession(dialect: DialectName, keyboard: Keyboard, options: LaunchOptions): Session {
  const mode = FRONT_ENDS[dialect].directMode as DirectMode;
  return mode.open({ ...options, compile: guestCompiler(options), keyboard, isInteractive: true });
}

function guestCompiler({ optimize, compiling }: LaunchOptions): Compile {
  return (program) =>
    compiling(() => {
      prepare(program, optimize);
      return emitModule(program, { linkage: 'guest', optimize });
    });
}
