import { receiveMessageOnPort } from 'node:worker_threads';
import { inTier } from '../../runtime/host/node-engine.js';
import type { Streams } from '../../runtime/host/system.js';
import { openSession } from '../driver/launch.js';
import { Interrupt, type Keyboard } from '../live/session.js';
import { type Answer, type Request, Signal, type WorkerSetup } from './console-protocol.js';
import { savePicture } from './picture.js';
import { launchOptions } from './sessions.js';
import { systemFor } from './surroundings.js';
import { BorrowedTerminal } from './terminal/borrowed-terminal.js';

const PROMPT = '> ';
const LINE_FEED = 10;
const MAX_PROMPT_BYTES = 1000;

/** Runs a session in a thread that may block, while the main one reads the keyboard. Gives the exit status. */
export async function runSession({ dialect, choices, lines, isTerminal, signals, port }: WorkerSetup): Promise<number> {
  const system = systemFor(choices);

  /** The line editor redraws the whole line, so it has to know what the program has put there. */
  let unfinished: Uint8Array = new Uint8Array();
  let draft: string | undefined;

  const ask = (request: Request): Answer => {
    unfinished = new Uint8Array();
    Atomics.store(signals, Signal.answered, 0);
    port.postMessage(request);
    Atomics.wait(signals, Signal.answered, 0);
    return receiveMessageOnPort(port)?.message as Answer;
  };
  const takeInterrupt = (): boolean => Atomics.exchange(signals, Signal.interrupted, 0) === 1;
  const terminal = isTerminal
    ? new BorrowedTerminal({
        borrow: () => void ask({ kind: 'lend' }),
        takeTypedAhead: () => ask({ kind: 'ahead' }).line,
        takeInterrupt,
      })
    : undefined;

  const streams: Streams = {
    ...system.streams,
    write(fd, bytes) {
      (terminal ?? system).streams.write(fd, bytes);
      const start = bytes.lastIndexOf(LINE_FEED) + 1;
      unfinished = Buffer.concat([start > 0 ? new Uint8Array() : unfinished, bytes.subarray(start)]).subarray(
        -MAX_PROMPT_BYTES,
      );
    },
  };

  const keyboard: Keyboard = {
    readLine(isReply) {
      terminal?.giveBack();
      const prompt = new TextDecoder().decode(unfinished) + (isReply ? '' : PROMPT);
      const { line, isInterrupt } = ask({ kind: 'line', prompt, isReply, draft });
      draft = undefined;
      if (isInterrupt) throw new Interrupt();
      return line;
    },
    offer: isTerminal ? (text) => (draft = text) : undefined,
    takeInterrupt,
  };

  const session = openSession(dialect, keyboard, launchOptions(choices, { ...system, streams, viewer: terminal }));
  const { machine } = session.kernel;
  let status: number;
  try {
    status = machine.finish(inTier('optimizing', () => session.run(lines)));
  } finally {
    terminal?.giveBack();
  }
  await savePicture(machine, choices);
  return status;
}
