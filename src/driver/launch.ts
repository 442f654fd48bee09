/** Starts what compiles as it runs, with the compiler that the front ends cannot import for themselves. */
import { writeText } from '../../runtime/host/system.js';
import type { Analysis, LiveProgram } from '../dialects/front-end.js';
import { emitModule } from '../emit/module.js';
import type { LiveOptions } from '../live/live-run.js';
import type { Compile } from '../live/runtime-instance.js';
import type { Keyboard, Session } from '../live/session.js';
import { runPasses } from '../optimize/pipeline.js';
import { isError } from '../source/diagnostic.js';
import { renderDiagnostics } from '../source/render.js';
import { type DialectName, FRONT_ENDS } from './dialects.js';
import { generate } from './generate.js';
import { isTakenAs } from './list.js';
import { fromModule, type Runnable } from './runnable.js';
import { Succession } from './succession.js';

/** All that a run with the compiler at hand needs from its host. */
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

/** A module that may go on to other programs, which are compiled as it asks for them. One with an error ends the run. */
export function launchWithSuccessors(
  first: Analysis,
  bytes: Uint8Array,
  options: Pick<LaunchOptions, 'system' | 'optimize' | 'compiling' | 'echo' | 'memoryLimit'>,
): Runnable {
  const { system, optimize, compiling } = options;
  const { machine } = fromModule(bytes, system, options);
  const succession = new Succession(machine, first);
  const modules = new Map<string, Uint8Array>();
  const run = (): number => {
    for (;;) {
      const [status, request] = [machine.runMain(), machine.takeRequest()];
      if (!request) return status;
      const { successor, diagnostics } = succession.find(request);
      if (!successor) return (writeText(system.streams, 2, renderDiagnostics(diagnostics.filter(isError))), 2);
      const { analysis, identity } = successor;
      const compile = () => generate(analysis, { optimize, others: [], hasHost: false, loadsSuccessors: true });
      if (!modules.has(identity)) modules.set(identity, compiling(compile).output?.bytes as Uint8Array);
      succession.enter(modules.get(identity) as Uint8Array);
    }
  };
  return { machine, run };
}
