import { agree, basjit, meanOf, onOneThread, quickest } from './measure.js';
import { BENCHMARKS } from './programs.js';
import { milliseconds, table, times } from './table.js';
import { fileOf } from './twins.js';

const ROUNDS = 5;

/** Each program under RUN in direct mode, where it can be stopped and continued, beside the same under `run`. */
export function benchSessions(): void {
  const row = table('In direct mode', 'basjit run', 'RUN', 'RUN / run');
  const ratios = Object.entries(BENCHMARKS).map(([name, [, trivial, , full]]) => {
    const jobs = [trivial, full].flatMap((size) => [
      { command: onOneThread(fileOf(name)), input: `${size}\n` },
      { command: basjit('repl', fileOf(name)), input: `RUN\n${size}\n` },
    ]);
    const [idleRun, idleSession, run, session] = quickest(jobs, ROUNDS);
    if (!agree(session, run)) throw new Error(`${name} gives ${session.numbers} in direct mode, not ${run.numbers}`);
    const [standalone, direct] = [run.seconds - idleRun.seconds, session.seconds - idleSession.seconds];
    if (standalone <= 0 || direct <= 0) throw new Error(`${name} is too quick to time on a machine this busy`);
    row(name, milliseconds(standalone), milliseconds(direct), times(direct / standalone));
    return direct / standalone;
  });
  row('Geometric mean', '', '', times(meanOf(ratios)));
}
