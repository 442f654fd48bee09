import type { Machine, SuccessorRequest } from '../../runtime/host/machine.js';
import { inTier } from '../../runtime/host/node-engine.js';
import type { Analysis } from '../dialects/front-end.js';
import { analyzeSource } from '../driver/analyze.js';
import { Succession } from '../driver/succession.js';
import { CacheSlot } from './cache.js';
import { loadCompiler, type Preparation } from './prepare-run.js';
import { type CountedLine, countedLines } from './profile.js';
import { showDiagnostics } from './report.js';

/** Loads the programs that a run goes on to, through the cache. */
export class Successors {
  readonly succession: Succession;
  /** The profile of the programs that have ended. */
  counted: CountedLine[] = [];
  private readonly modules = new Map<string, Uint8Array>();

  constructor(
    private readonly machine: Machine,
    contents: Uint8Array,
    private readonly preparation: Preparation,
  ) {
    const { choices } = preparation;
    this.succession = new Succession(
      machine,
      analyzeSource({ file: choices.file, contents }, choices).analysis as Analysis,
    );
  }

  /** Says whether it could. */
  async load(request: SuccessorRequest): Promise<boolean> {
    const { choices, usesCache, profile, timings } = this.preparation;
    const { strict, extended, optimize, quiet } = choices;
    const { successor, diagnostics } = this.succession.find(request);
    showDiagnostics(diagnostics, quiet, this.machine.system.streams);
    if (!successor) return false;
    const { analysis, identity } = successor;
    const slot =
      usesCache && !profile ? new CacheSlot(Buffer.from(identity), { strict, extended, optimize }) : undefined;
    let bytes = this.modules.get(identity) ?? slot?.read()?.bytes;
    if (!bytes) {
      const { generate } = await loadCompiler();
      timings.lap('load');
      if (profile) this.counted = countedLines(profile, this.machine.memory, this.counted);
      profile?.clear();
      const options = { optimize, profile, others: [], hasHost: false, loadsSuccessors: true };
      bytes = generate(analysis, options).output?.bytes as Uint8Array;
      timings.lap('optimize');
      slot?.write({ bytes, diagnostics: [] });
    }
    if (!profile) this.modules.set(identity, bytes);
    inTier('optimizing', () => this.succession.enter(bytes));
    return true;
  }
}
