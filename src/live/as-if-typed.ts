import type { Streams } from '../../runtime/host/system.js';
import type { SourceLine } from '../source/diagnostic.js';
import { LineSplitter } from './line-splitter.js';
import type { LiveOptions, LiveRun } from './live-run.js';
import type { Keyboard, Session, SessionOptions } from './session.js';

/**
 * Runs a script: opens a session that takes `lines` as if they were typed, and then ends. `INPUT` reads standard input.
 */
export function asIfTyped(
  open: (options: SessionOptions) => Session,
  lines: readonly SourceLine[],
  options: LiveOptions,
): LiveRun {
  const session = open({ ...options, keyboard: keyboardOn(options.system.streams), isInteractive: false });
  return { runtime: session.runtime, run: () => session.run(lines) };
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
