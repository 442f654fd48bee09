import type { Streams } from '../../runtime/host/system.js';
import { BasSession } from '../dialects/bas/session.js';
import { type BeysikOptions, BeysikSession } from '../dialects/beysik/session.js';
import type { FamilyAnalysis } from '../dialects/dartmouth/analysis.js';
import type { Analysis } from '../dialects/front-end.js';
import { type LinkingOptions, LinkingRun } from '../dialects/multics/linking-run.js';
import { LineSplitter } from '../live/line-splitter.js';
import type { Keyboard, Session } from '../live/session.js';
import type { Runnable } from './runnable.js';

/** All that a run with the compiler at hand needs from its host. */
export type LaunchOptions = Omit<BeysikOptions, 'keyboard' | 'isInteractive'> & LinkingOptions;

export function openSession(dialect: 'bas' | 'beysik', options: BeysikOptions): Session {
  return dialect === 'bas' ? new BasSession(options) : new BeysikSession(options);
}

/** Readies a program that compiles more as it runs. */
export function launchWithCompiler(analysis: Analysis, options: LaunchOptions): Runnable {
  const { dialect, file, lines, isScript } = analysis;
  if (dialect === 'bas' || dialect === 'beysik') {
    const keyboard = keyboardOn(options.system.streams);
    const session = openSession(dialect, { ...options, keyboard, isInteractive: false });
    return {
      machine: session.kernel.machine,
      run: () => session.run(isScript ? lines : [...lines, { file, row: 0, text: 'run' }]),
    };
  }
  const run = new LinkingRun(analysis as FamilyAnalysis, options.system, options);
  return { machine: run.kernel.machine, run: () => run.run() };
}

function keyboardOn(streams: Streams): Keyboard {
  const splitter = new LineSplitter();
  const buffer = new Uint8Array(65_536);
  return {
    readLine() {
      for (let hasEnded = false; ;) {
        const line = splitter.take();
        if (line !== undefined || hasEnded) return line;
        const count = streams.read(buffer);
        hasEnded = count === 0;
        splitter.push(hasEnded ? undefined : buffer.subarray(0, count));
      }
    },
  };
}
