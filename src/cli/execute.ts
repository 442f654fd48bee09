import { inTier, stoppably } from '../../runtime/host/node-engine.js';
import { standardStreams } from '../../runtime/host/node-streams.js';
import type { Runnable } from '../driver/runnable.js';
import { readLines } from '../source/decode.js';
import { printable } from '../source/render.js';
import { complain, inform, Status } from './report.js';

/** Runs a program until it ends, is interrupted or has had its time, and gives the exit status. */
export function execute({ machine, run }: Runnable, source: Uint8Array, timeLimit: number | undefined): number {
  const outcome = inTier('optimizing', () => stoppably(run, { seconds: timeLimit }));
  if (outcome === 'interrupted') return machine.finish(Status.interrupted);
  if (outcome === 'timeUp') {
    machine.finish(Status.failed);
    complain(machine.timeUpMessage(timeLimit));
    return Status.failed;
  }
  if (machine.shared.faultLine > 0 && standardStreams.isTerminal(2)) showLine(source, machine.shared.faultLine - 1);
  return machine.finish(outcome);
}

function showLine(contents: Uint8Array, number: number): void {
  const lines = readLines({ file: '', contents });
  const line = Array.isArray(lines) && lines.find(({ text }) => parseInt(text) === number);
  if (line) inform(`  ${printable(line.text.trim())}\n`);
}
