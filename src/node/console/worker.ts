/** The worker's side of an interactive session. See `protocol.ts`. */
import { receiveMessageOnPort } from 'node:worker_threads';
import { announceLater, takeUnannounced } from '../../../runtime/host/node-copies.js';
import { inTier } from '../../../runtime/host/node-engine.js';
import type { Streams } from '../../../runtime/host/system.js';
import { openSession } from '../../driver/launch.js';
import type { Safekeeping } from '../../live/live-run.js';
import { Interrupt, type Keyboard } from '../../live/session.js';
import { printable } from '../../source/render.js';
import { type Answer, type LineRequest, type Request, Signal, type WorkerSetup } from './protocol.js';
import { savePicture } from '../picture.js';
import { complain } from '../report.js';
import { launchOptions } from '../sessions.js';
import { systemFor } from '../system.js';
import { BorrowedTerminal } from '../terminal/borrowed-terminal.js';

const PROMPT = '> ';
const LINE_FEED = 10;
const MAX_PROMPT_BYTES = 1000;

/** Runs a session in a thread that may block, while the main one reads the keyboard. Returns the exit status. */
export async function runSession({ dialect, choices, lines, isTerminal, signals, port }: WorkerSetup): Promise<number> {
  const system = systemFor(choices);

  /** The output since the last line feed. The line editor redraws the whole line, so this becomes its prompt. */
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

  const readLine = (purpose: LineRequest['purpose'], words: string): string | undefined => {
    terminal?.giveBack();
    const prompt = new TextDecoder().decode(unfinished) + words;
    const { line, isInterrupt } = ask({ kind: 'line', prompt, purpose, draft });
    draft = undefined;
    if (isInterrupt) throw new Interrupt();
    return line;
  };
  const confirm = (question: string): boolean | undefined => {
    const line = readLine('answer', `${printable(question)} [y/N] `);
    return line === undefined ? undefined : /^\s*y(es)?\s*$/i.test(line);
  };

  const keyboard: Keyboard = {
    readLine: (isReply) => (isReply ? readLine('reply', '') : readLine('command', PROMPT)),
    confirm: isTerminal ? confirm : undefined,
    offer: isTerminal ? (text) => (draft = text) : undefined,
    takeInterrupt,
  };

  const options = launchOptions(choices, { ...system, streams, viewer: terminal });
  const keepCopy: Safekeeping['keepCopy'] = (...args) => {
    const copy = options.safekeeping.keepCopy(...args);
    if (isTerminal && Atomics.load(signals, Signal.hungUp)) announceLater(copy);
    return copy;
  };
  for (const copy of isTerminal ? takeUnannounced() : [])
    complain(`a session was cut off, and its program is kept as ${copy}`);

  const session = openSession(dialect, keyboard, { ...options, safekeeping: { ...options.safekeeping, keepCopy } });
  const { machine } = session.runtime;
  let status: number;
  try {
    status = machine.finish(inTier('optimizing', () => session.run(lines)));
  } finally {
    terminal?.giveBack();
  }
  await savePicture(machine, choices);
  return status;
}
