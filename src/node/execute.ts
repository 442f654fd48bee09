import { inTier } from '../../runtime/host/node-engine.js';
import { standardStreams } from '../../runtime/host/node-streams.js';
import { readLines } from '../source/decode.js';
import type { Diagnostic, SourceLine } from '../source/diagnostic.js';
import { printable } from '../source/render.js';
import { savePicture } from './picture.js';
import type { Preparation, Prepared } from './prepare-run.js';
import { countedLines, renderProfile } from './profile.js';
import { complain, inform, Status } from './report.js';
import { runUntilStopped } from './stopping.js';
import type { Successors } from './successors.js';

/** Runs a program, and any that it goes on to, until it ends, is interrupted or has had its time. Gives the exit status. */
export async function execute(
  { machine, run, terminal }: Prepared,
  source: Uint8Array,
  preparation: Preparation,
  timeLimit: number | undefined,
): Promise<number> {
  const { profile, timings } = preparation;
  let [successors, timeLeft] = [undefined as Successors | undefined, timeLimit];
  const runNext = (): number | 'interrupted' | 'timeUp' => {
    timings.lap('load');
    const outcome =
      timeLeft !== undefined && timeLeft <= 0 ? 'timeUp' : inTier('optimizing', () => runUntilStopped(run, timeLeft));
    timings.lap('execute');
    return outcome;
  };
  const started = performance.now();
  let outcome: ReturnType<typeof runNext>;
  try {
    outcome = runNext();
    for (let request; outcome === Status.done && (request = machine.takeRequest());) {
      terminal?.rest();
      successors ??= new (await import('./successors.js')).Successors(machine, source, preparation);
      const isLoaded = await successors.load(request);
      timeLeft = timeLimit && timeLimit - (performance.now() - started) / 1000;
      outcome = isLoaded ? runNext() : Status.refused;
    }
  } finally {
    machine.finish(Status.done);
    terminal?.close(() => machine.screen?.show());
  }
  const { faultLine } = machine.shared;
  if (typeof outcome === 'number' && faultLine > 0 && standardStreams.isTerminal(2))
    showLine(successors?.succession.current.lines ?? readLines({ file: '', contents: source }), faultLine - 1);
  await savePicture(machine, preparation.choices);
  if (outcome === 'timeUp') complain(machine.timeUpMessage(timeLimit));
  if (profile) inform(renderProfile(countedLines(profile, machine.memory, successors?.counted)));
  return outcome === 'interrupted' ? Status.interrupted : outcome === 'timeUp' ? Status.failed : outcome;
}

function showLine(lines: readonly SourceLine[] | Diagnostic, number: number): void {
  const line = !('severity' in lines) && lines.find(({ text }) => parseInt(text) === number);
  if (line) inform(`  ${printable(line.text.trim())}\n`);
}
