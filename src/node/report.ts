/** What a command tells the user: its output, its messages and its exit status. */
import { getSystemErrorMap } from 'node:util';
import { Errno } from '../../runtime/abi/wasi.js';
import { ModuleError, NoRoomError } from '../../runtime/host/module-file.js';
import { standardStreams } from '../../runtime/host/node-streams.js';
import { type Streams, SystemError, writeText } from '../../runtime/host/system.js';
import { type Diagnostic, isError } from '../source/diagnostic.js';
import { printable, renderDiagnostics } from '../source/render.js';

export const Status = { done: 0, failed: 1, refused: 2, interrupted: 130 } as const;

/** A mistake in how basjit was called, in words for the user. */
export class UsageError extends Error {}

/** Writes a command's result to standard output. A reader that has gone, as after `| head`, is no failure. */
export function deliver(contents: Uint8Array | string): void {
  try {
    standardStreams.write(1, typeof contents === 'string' ? Buffer.from(contents) : contents);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    const cause = error.errno === Errno.noSpace ? ': no space left on the disk' : '';
    if (error.errno !== Errno.brokenPipe) throw new UsageError(`cannot write to standard output${cause}`);
  }
}

/** Writes to standard error. A failure is ignored, since there is nowhere to report it. */
export function inform(text: string, streams: Streams = standardStreams): void {
  try {
    writeText(streams, 2, text);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
  }
}

export function complain(message: string): void {
  inform(`basjit: ${message.split('\n').map(printable).join('\n')}\n`);
}

export function showDiagnostics(diagnostics: readonly Diagnostic[], quiet: boolean, streams?: Streams): void {
  // The notes that come with errors explain them, so they stay.
  const quieted = diagnostics.some(isError) ? diagnostics.filter(({ severity }) => severity !== 'warning') : [];
  inform(renderDiagnostics(quiet ? quieted : diagnostics), streams);
}

/** The operating system's words for a failure, without Node's codes. */
export function causeOf(error: unknown): string {
  const { code, errno, message } = error as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'it is a folder';
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/** Reports an error that ended a command, without a JavaScript stack. */
export function statusFor(error: unknown): number {
  const isExpected = error instanceof UsageError || error instanceof ModuleError;
  complain(
    isExpected ? error.message : `internal error: ${(error as Error).message}; please report it, with the program`,
  );
  if (!isExpected && process.env.BASJIT_DEBUG) inform(`${(error as Error).stack}\n`);
  return error instanceof NoRoomError ? Status.failed : Status.refused;
}
