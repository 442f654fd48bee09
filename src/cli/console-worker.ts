import { receiveMessageOnPort } from 'node:worker_threads';
import { inTier } from '../../runtime/host/node-engine.js';
import type { Streams } from '../../runtime/host/system.js';
import { openSession } from '../driver/launch.js';
import { Interrupt, type Keyboard } from '../live/session.js';
import { type Answer, type Request, Signal, type WorkerSetup } from './console-protocol.js';
import { launchOptions } from './sessions.js';
import { systemFor } from './surroundings.js';

const PROMPT = '> ';
const LINE_FEED = 10;
const MAX_PROMPT_BYTES = 1000;

/** Runs a session in a thread that may block, while the main one reads the keyboard. Gives the exit status. */
export function runSession({ dialect, choices, lines, signals, port }: WorkerSetup): number {
  const system = systemFor(choices);

  /** The line editor redraws the whole line, so it has to know what the program has put there. */
  let unfinished: Uint8Array = new Uint8Array();

  const streams: Streams = {
    ...system.streams,
    write(fd, bytes) {
      system.streams.write(fd, bytes);
      const start = bytes.lastIndexOf(LINE_FEED) + 1;
      unfinished = Buffer.concat([start > 0 ? new Uint8Array() : unfinished, bytes.subarray(start)]).subarray(
        -MAX_PROMPT_BYTES,
      );
    },
  };

  const keyboard: Keyboard = {
    readLine(isReply) {
      const request: Request = { prompt: new TextDecoder().decode(unfinished) + (isReply ? '' : PROMPT), isReply };
      unfinished = new Uint8Array();
      Atomics.store(signals, Signal.answered, 0);
      port.postMessage(request);
      Atomics.wait(signals, Signal.answered, 0);
      const { line, isInterrupt } = receiveMessageOnPort(port)?.message as Answer;
      if (isInterrupt) throw new Interrupt();
      return line;
    },
    takeInterrupt: () => Atomics.exchange(signals, Signal.interrupted, 0) === 1,
  };

  const session = openSession(dialect, keyboard, launchOptions(choices, { ...system, streams }));
  return session.kernel.machine.finish(inTier('optimizing', () => session.run(lines)));
}
