const PHASES = ['load', 'parse', 'optimize', 'execute'] as const;
type Phase = (typeof PHASES)[number];

/** Where the time of a run went, counted from the start of the process. */
export class Timings {
  cache: 'hit' | 'miss' | 'not used' = 'not used';
  private readonly totals = { load: 0, parse: 0, optimize: 0, execute: 0 };
  private lapStart = 0;

  /** Books the time since the last lap to `phase`. */
  lap(phase: Phase): void {
    const now = 1000 * process.uptime();
    this.totals[phase] += now - this.lapStart;
    this.lapStart = now;
  }

  /** Books the time of `action` to `phase`, and takes it out of the lap that is under way. */
  apart<T>(phase: Phase, action: () => T): T {
    const start = performance.now();
    try {
      return action();
    } finally {
      const spent = performance.now() - start;
      this.totals[phase] += spent;
      this.lapStart += spent;
    }
  }

  toString(): string {
    return `${PHASES.map((phase) => `${phase.padEnd(9)}${this.totals[phase].toFixed(1).padStart(9)} ms\n`).join('')}cache    ${this.cache}\n`;
  }
}
