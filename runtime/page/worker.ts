/** Runs the program in a web worker, so that the page stays responsive and can stop it by terminating the worker. */
import { ENTRY_POINTS } from '../abi/module-format.js';
import { Offer } from '../abi/microsoft/screen.js';
import { DISPLAY_VARIABLE } from '../abi/wasi.js';
import { Machine } from '../host/machine.js';
import { memoryFiles, normalizedPath, reader } from '../host/memory-system.js';
import type { Frame, Viewer } from '../host/screen.js';
import type { Files, Streams } from '../host/system.js';
import { MAX_PAGE_FILE_BYTES, PICTURE_FILE, type Report, type Request } from './protocol.js';
import { Suspension } from './suspension.js';
import { warmUp } from './warm-up.js';

/** In milliseconds: what a report is estimated to cost the page, and how far the program may get ahead of the page. */
const PACE = { perReport: 0.05, perByte: 0.00005, lead: 50 };

let busyUntil = 0;

/**
 * Sends a report. A running worker cannot hear from the page, so it holds itself to a pace that the page can follow.
 */
function report(message: Report, bytes = 0): void {
  postMessage(message);
  busyUntil = Math.max(busyUntil, performance.now()) + PACE.perReport + PACE.perByte * bytes;
  while (performance.now() < busyUntil - PACE.lead);
}

/** In-memory files that report each change, so that the page's copy stays the same. */
function reportingChanges(entries: Map<string, Uint8Array>): Files {
  const files = memoryFiles(entries, MAX_PAGE_FILE_BYTES);
  return {
    ...files,
    remove(path) {
      files.remove(path);
      report({ kind: 'remove', name: normalizedPath(path) });
    },
    rename(from, to) {
      files.rename(from, to);
      report({ kind: 'rename', name: normalizedPath(from), newName: normalizedPath(to) });
    },
    open(path, how) {
      const name = normalizedPath(path);
      const isNew = !entries.has(name);
      const file = files.open(name, how);
      if (isNew) report({ kind: 'resize', name, size: 0 });
      return {
        ...file,
        write(bytes, offset = file.status().size) {
          const count = file.write(bytes, offset);
          report({ kind: 'write', name, offset, bytes: bytes.slice() }, count);
          return count;
        },
        resize(size) {
          file.resize(size);
          report({ kind: 'resize', name, size });
        },
      };
    },
  };
}

/** What the page has sent and the program has not taken. It arrives only while the program is suspended. */
const inbox = { requests: [] as Request[], keys: [] as number[], onArrival: (): void => undefined };

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  if (data.kind === 'key') inbox.keys.push(data.key);
  else inbox.requests.push(data);
  inbox.onArrival();
});

async function nextRequest<Kind extends Request['kind']>(): Promise<Request & { kind: Kind }> {
  while (inbox.requests.length === 0) await new Promise<void>((resolve) => (inbox.onArrival = resolve));
  return inbox.requests.shift() as Request & { kind: Kind };
}

const keyOrTimeout = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => {
    inbox.onArrival = resolve;
    setTimeout(resolve, milliseconds);
  });

/** Suspending costs several milliseconds, which a program that polls for keys as it works pays only this often. */
const KEY_POLL_MILLISECONDS = 40;

function reportFrame(frame: Frame): void {
  const [cells, colours, { picture }] = [frame.cells.slice(), frame.colours.slice(), frame];
  const copy = {
    ...frame,
    cells,
    colours,
    picture: picture && { ...picture, pixels: picture.pixels.slice(), colours },
  };
  // The page paints only the latest frame, so each frame costs it little more than the copying.
  report({ kind: 'frame', frame: copy }, (picture?.pixels.length ?? 0) / 20);
}

/** A worker's stack is short. Where the browser can give a call a stack of its own, recursion goes deeper. */
async function runOnOwnStack(machine: Machine): Promise<number> {
  const { promising } = WebAssembly as { promising?: (start: unknown) => () => Promise<void> };
  if (!promising) return machine.runMain();
  try {
    await promising(machine.exports[ENTRY_POINTS.start])();
    return 0;
  } catch (error) {
    return machine.statusAfter(error);
  }
}

async function run(): Promise<number> {
  const { module, files } = await nextRequest<'run'>();
  const decoders = { 1: new TextDecoder(), 2: new TextDecoder() };
  const replies: Uint8Array[] = [];
  const readReply = reader(() => replies.pop());
  let suspended: { suspension: Suspension; until(): Promise<void> } | undefined;
  let polledAt = 0;
  /**
   * Suspends the program inside a read. Once `until` has resolved, the program makes the same read again, and that
   * second call resumes it and goes through.
   */
  const suspendIf = (isWanted: boolean, until: () => Promise<void>): void => {
    const wasSuspended = suspended;
    wasSuspended?.suspension.resume();
    suspended = isWanted && !wasSuspended ? { suspension: new Suspension(machine), until } : undefined;
  };
  const streams: Streams = {
    isTerminal: () => true,
    write: (fd, bytes) =>
      report({ kind: 'output', text: decoders[fd].decode(bytes, { stream: true }), isMessage: fd === 2 }, bytes.length),
    read(buffer) {
      const count = readReply(buffer);
      suspendIf(count === 0, async () => {
        report({ kind: 'read' });
        const { line } = await nextRequest<'reply'>();
        if (line !== undefined) replies.push(new TextEncoder().encode(`${line}\n`));
      });
      return count;
    },
  };
  const viewer: Viewer = {
    offers: Offer.display | Offer.keys,
    takesOverForKeys: true,
    show: reportFrame,
    play: (frequency, seconds) => report({ kind: 'tone', frequency, seconds }),
    silence: () => report({ kind: 'silence' }),
    takeKeys(count, milliseconds) {
      const keys = inbox.keys.splice(0, count);
      const isDue = milliseconds > 0 || performance.now() > polledAt + KEY_POLL_MILLISECONDS;
      suspendIf(keys.length === 0 && isDue, async () => {
        await keyOrTimeout(milliseconds);
        polledAt = performance.now();
      });
      return keys;
    },
  };
  const environment = { [DISPLAY_VARIABLE]: PICTURE_FILE };
  const system = { streams, viewer, files: reportingChanges(files), args: ['basic'], environment };
  const machine = new Machine(module, system, {});
  warmUp(machine);
  for (;;) {
    const status = await runOnOwnStack(machine);
    if (!suspended) {
      machine.screen?.show();
      return machine.finish(status);
    }
    await suspended.until();
    suspended.suspension.prepareToResume();
  }
}

run().then(
  (status) => report({ kind: 'end', status }),
  (error: Error) => {
    report({ kind: 'output', text: `The program cannot run in this browser: ${error.message}\n`, isMessage: true });
    report({ kind: 'end', status: 1 });
  },
);
