/** The back end from start to finish: lowers a checked program to IR, runs the passes and emits a module. */
import { sealed } from '../../runtime/host/module-file.js';
import type { Files } from '../../runtime/host/system.js';
import type { Analysis, Linking } from '../dialects/front-end.js';
import { emitModule } from '../emit/module.js';
import type { Program } from '../ir/ir.js';
import { StaticMemory } from '../ir/memory.js';
import { addSettings, type Profile, Target } from '../lowering/target.js';
import { type PassObserver, runPasses } from '../optimize/pipeline.js';
import { type Diagnostic, isError } from '../source/diagnostic.js';
import { firstSource, namesIn } from '../source/find.js';

export interface GenerateOptions extends Linking {
  readonly optimize: boolean;
  /** Filled in with where each line's count is kept. */
  readonly profile?: Profile;
  /** Whether functions keep their names. */
  readonly names?: boolean;
  readonly sharesTasks?: boolean;
  readonly observe?: PassObserver;
}

export interface Generated {
  readonly diagnostics: readonly Diagnostic[];
  /** Absent if linking found an error. */
  readonly output?: { readonly program: Program; readonly bytes: Uint8Array<ArrayBuffer> };
}

/** Turns a checked program into a module that stands alone. */
export function generate(analysis: Analysis, options: GenerateOptions): Generated {
  const memory = new StaticMemory();
  const program = new Target(memory, options.profile);
  const { settings, diagnostics } = analysis.lower(program, options);
  if (diagnostics.some(isError)) return { diagnostics };
  program.exportedRoutines.push('finishRun', 'raiseFault');
  runPasses(program, options.optimize, options.observe);
  addSettings(memory, settings);
  const bytes = sealed(emitModule(program, { ...options, linkage: 'standalone' }));
  return { diagnostics, output: { program, bytes } };
}

/** The linking options with which a module takes the programs that it names from `files`. */
export const linkingFrom = (files: Files): Pick<Linking, 'others' | 'findFile' | 'listFolder'> => ({
  others: [],
  findFile(paths) {
    const found = firstSource(files, paths);
    return found && 'contents' in found ? found : undefined;
  },
  listFolder: (folder) => namesIn(files, folder),
});
