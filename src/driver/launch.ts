/**
 * Starts sessions, and programs that compile more code as they run. A front end may not import the optimizer or the
 * emitter, so this file hands it both as one `compile` function.
 */
import type { LiveProgram } from '../dialects/front-end.js';
import { emitModule } from '../emit/module.js';
import type { LiveOptions } from '../live/live-run.js';
import type { Compile } from '../live/runtime-instance.js';
import type { Keyboard, Session } from '../live/session.js';
import { runPasses } from '../optimize/pipeline.js';
import { type DialectName, FRONT_ENDS } from './dialects.js';
import { isTakenAs } from './list.js';
import type { Runnable } from './runnable.js';

/** What the host supplies to a run that compiles as it goes. */
export interface LaunchOptions extends Omit<LiveOptions, 'compile'> {
  readonly optimize: boolean;
  /** Runs the compiler, for a host that has to set its engine up for that. */
  readonly compiling: <T>(action: () => T) => T;
}

export function launchWithCompiler(program: LiveProgram, options: LaunchOptions): Runnable {
  const started = program.start({ ...options, compile: sideModuleCompiler(options) });
  return { machine: started.runtime.machine, run: () => started.run() };
}

export function openSession(dialect: DialectName, keyboard: Keyboard, options: LaunchOptions): Session {
  return FRONT_ENDS[dialect].directMode.open({
    ...options,
    compile: sideModuleCompiler(options),
    keyboard,
    isInteractive: true,
    ownDialect: { name: dialect, isTakenFor: (source) => isTakenAs(source, dialect, options) },
  });
}

function sideModuleCompiler({ optimize, compiling }: LaunchOptions): Compile {
  return (program) =>
    compiling(() => {
      runPasses(program, optimize);
      return emitModule(program, { linkage: 'sideModule', optimize });
    });
}
