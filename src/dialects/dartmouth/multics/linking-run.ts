import { ENTRY_POINTS } from '../../../../runtime/abi/module-format.js';
import { RuntimeInstance } from '../../../live/runtime-instance.js';
import type { LiveOptions, LiveRun } from '../../../live/live-run.js';
import type { DartmouthAnalysis } from '../shared/analysis.js';
import type { LinkedFile } from '../shared/check/linked-file.js';
import { ProgramLowering } from '../shared/lower/program.js';
import { Callees } from './callees.js';
import { multics } from './dialect.js';
import { hasTimeLimit } from './link.js';

/** A run of a Multics program with calls that can only be linked as it runs. See `callees.ts`. */
export class LinkingRun implements LiveRun {
  readonly runtime: RuntimeInstance;
  private readonly callees: Callees;

  constructor(
    private readonly main: DartmouthAnalysis,
    /** The files that are linked from the start. The main program's is first. */
    private readonly files: readonly LinkedFile[],
    options: LiveOptions,
  ) {
    this.runtime = new RuntimeInstance(options.system, multics.settings(main.language), options, {
      callExternal: (...args: Parameters<Callees['call']>) => this.callees.call(...args),
    });
    this.callees = new Callees(this.runtime, main.language, options);
    this.callees.isTimed = files.some(hasTimeLimit);
  }

  run(): number {
    const { main, runtime, callees } = this;
    const status = runtime.machine.attempt(() => {
      const sideModule = runtime.load((target) => {
        const options = { hasHost: true, isTimed: callees.isTimed };
        new ProgramLowering(target, main.language, this.files[0], options).exportMain(false).finish();
      });
      sideModule.exports[ENTRY_POINTS.start]();
    });
    return status || Number(callees.hasFailed);
  }
}
