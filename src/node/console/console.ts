/** The main thread's side of an interactive session: it reads lines from a terminal or a pipe. See `protocol.ts`. */
import { createInterface, type Interface } from 'node:readline';
import { MessageChannel, Worker } from 'node:worker_threads';
import { LineSplitter } from '../../live/line-splitter.js';
import { type Answer, type LineRequest, type Request, Signal, type WorkerSetup } from './protocol.js';
import { deferringSignals } from '../ending-signals.js';
import { relayInput } from '../input-relay.js';
import { statusFor } from '../report.js';

const HISTORY_LINES = 1000;
const STACK_MEGABYTES = 64;
/** Without a limit, V8 keeps enlarging its young generation through a long session. */
const YOUNG_MEGABYTES = 6;
/**
 * How many milliseconds a session has to end after a signal. It may have a large compile to finish before it can save
 * what was typed.
 */
const TYPED_WORK_GRACE = 120_000;

interface LineSource {
  /** Calls back with the next line, or with undefined at the end of the input. */
  ask(request: LineRequest, answer: (line: string | undefined) => void): void;
  /** Forgets the question, and any half-typed line. */
  cancel(): void;
  /** Leaves the terminal to the worker: stops reading until the next `ask`. */
  lend?(): void;
  takeAhead?(): string | undefined;
}

/**
 * Runs a session in a worker, and serves it lines. This thread stays free to hear Ctrl-C, which it passes on
 * through a flag that compiled code polls.
 */
export function runConsole(setup: Omit<WorkerSetup, 'signals' | 'port'>): Promise<number> {
  const signals = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Signal).length));
  const { port1: port, port2 } = new MessageChannel();
  let waiting: LineRequest | undefined;
  const answer = (message: Answer): void => {
    waiting = undefined;
    port.postMessage(message);
    Atomics.store(signals, Signal.answered, 1);
    Atomics.notify(signals, Signal.answered);
  };
  const interrupt = (): void => {
    if (!waiting) return void Atomics.store(signals, Signal.interrupted, 1);
    lines.cancel();
    answer({ isInterrupt: true });
  };
  /** Stops any program and ends the input, so that the session closes its files and keeps a copy of unsaved work. */
  const hangUp = (): void => {
    Atomics.store(signals, Signal.hungUp, 1);
    Atomics.store(signals, Signal.interrupted, 1);
    if (waiting) answer({ isInterrupt: waiting.purpose === 'reply' });
  };
  const lines = setup.isTerminal ? terminalLines(interrupt, hangUp) : pipedLines();
  process.on('SIGINT', interrupt);
  port.on('message', (request: Request) => {
    if (request.kind === 'ahead') return answer({ line: lines.takeAhead?.() });
    if (request.kind !== 'line') {
      lines.lend?.();
      // Node stops reading only after the present tick.
      return void setImmediate(answer, {});
    }
    waiting = request;
    if (Atomics.load(signals, Signal.hungUp)) return hangUp();
    lines.ask(request, (line) => waiting === request && answer({ line }));
    // A Ctrl-C that no poll has seen still stops a program that asks for input. At the prompt it is dropped.
    if (waiting && Atomics.exchange(signals, Signal.interrupted, 0) === 1 && request.purpose === 'reply') interrupt();
  });

  const input = setup.isTerminal ? relayInput() : undefined;
  const workerData: WorkerSetup = { ...setup, signals, port: port2, input };
  const worker = new Worker(process.argv[1], {
    workerData,
    transferList: input ? [port2, input.port] : [port2],
    resourceLimits: { stackSizeMb: STACK_MEGABYTES, maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
  });
  const ended = new Promise<number>((resolve) =>
    worker.on('error', (error) => resolve(statusFor(error))).on('exit', resolve),
  );
  return deferringSignals(
    ended.finally(() => lines.lend?.()),
    hangUp,
    { grace: setup.isTerminal ? TYPED_WORK_GRACE : undefined },
  );
}

function pipedLines(): LineSource {
  const splitter = new LineSplitter();
  let waiting: ((line: string | undefined) => void) | undefined;
  let hasEnded = false;
  const serve = (): void => {
    const line = waiting && splitter.take();
    if (waiting && line === undefined && !hasEnded) return void process.stdin.resume();
    process.stdin.pause();
    const answer = waiting;
    waiting = undefined;
    answer?.(line);
  };
  const receive = (bytes?: Uint8Array): void => {
    hasEnded = !bytes;
    splitter.push(bytes);
    serve();
  };
  process.stdin
    .on('data', receive)
    .on('end', receive)
    .on('error', () => receive());
  return {
    ask(_, answer) {
      waiting = answer;
      serve();
    },
    cancel: () => (waiting = undefined),
  };
}

/** Reads lines with Node's line editor. Lines that are pasted or typed ahead are queued until they are asked for. */
function terminalLines(interrupt: () => void, hangUp: () => void): LineSource {
  /** Undefined stands for a Ctrl-D. */
  const typed: (string | undefined)[] = [];
  let history: string[] = [];
  let editor: Interface | undefined;
  let waiting: ((line: string | undefined) => void) | undefined;
  const serve = (): void => {
    const answer = waiting;
    if (!answer || (typed.length === 0 && !process.stdin.readableEnded)) return;
    waiting = undefined;
    answer(typed.shift());
  };
  const receive = (line?: string): void => {
    typed.push(line);
    serve();
  };
  const endInput = (): void => {
    editor = undefined;
    process.stdout.write('\n');
    receive();
  };
  const openEditor = (): void => {
    const { stdin: input, stdout: output } = process;
    editor = createInterface({ input, output, terminal: true, history, historySize: HISTORY_LINES, prompt: '' })
      .on('error', hangUp)
      .on('SIGINT', interrupt)
      .on('SIGCONT', () => editor?.resume())
      .on('history', (lines) => (history = lines))
      .on('line', receive)
      .on('close', endInput);
    // While this is off, as it is during a paste, Node 20 puts characters at the end of the line and not at the cursor.
    Object.defineProperty(editor, 'isCompletionEnabled', { get: () => true, set: () => undefined });
  };
  for (const stream of [process.stdin, process.stdout]) stream.on('error', hangUp);
  openEditor();
  return {
    ask({ prompt, purpose, draft }, answer) {
      // What was typed before a question was seen, as in a paste, is no answer to it.
      if (purpose === 'answer' && (typed.length > 0 || editor?.line)) return answer(undefined);
      waiting = answer;
      serve();
      if (!waiting) return;
      // Ctrl-D closes the editor. In reply to a program, it ends only that run.
      if (!editor) openEditor();
      editor?.setPrompt(prompt);
      editor?.prompt(true);
      if (draft) editor?.write(draft);
    },
    lend() {
      editor?.off('close', endInput).close();
      editor = undefined;
    },
    takeAhead: () => (typed[0] === undefined ? undefined : typed.shift()),
    cancel() {
      waiting = undefined;
      editor?.write(null, { ctrl: true, name: 'e' });
      process.stdout.write('^C\n');
      editor?.setPrompt('');
      editor?.write(null, { ctrl: true, name: 'u' });
    },
  };
}
