import { inTier, tuneEngine } from '../../runtime/host/node-engine.js';
import type { Files } from '../../runtime/host/system.js';
import type { Platform } from '../driver/platform.js';
import type { Profile } from '../lowering/target.js';
import { firstSource } from '../source/find.js';
import { FileCacheSlot } from './cache.js';
import { loadBinaryen } from './load-binaryen.js';
import { showDiagnostics } from './report.js';
import type { RunChoices } from './system.js';
import type { Timings } from './timings.js';

export interface RunSetup {
  readonly choices: RunChoices;
  readonly usesCache: boolean;
  readonly timings: Timings;
  readonly profile?: Profile;
}

/** The platform of `basjit run`. It loads each half of the compiler only when that is needed. */
export function commandLinePlatform({ choices, usesCache, timings, profile }: RunSetup, files: Files): Platform {
  return {
    loadFrontEnds() {
      tuneEngine();
      return import('../driver/front-ends.js');
    },
    loadBackEnd: () => loadBinaryen().then(() => import('../driver/back-end.js')),
    cacheSlot: usesCache ? (input, options) => new FileCacheSlot(input, options, files) : undefined,
    callees: { findFile: (paths) => firstSource(files, paths) },
    sharesTasks: true,
    liveOptions: async (system) => (await import('./sessions.js')).launchOptions(choices, system, profile),
    report: (diagnostics, streams) => showDiagnostics(diagnostics, choices.quiet, streams),
    analyzing: (action) => timings.apart('parse', action),
    compiling: (action) => timings.apart('optimize', () => inTier('baseline', action)),
    instantiating: (action) => inTier('optimizing', action),
  };
}
