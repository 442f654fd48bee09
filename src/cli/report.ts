import type { Writable } from 'node:stream';
import { getSystemErrorMap } from 'node:util';
import { ModuleError } from '../../runtime/host/module-file.js';
import { standardStreams } from '../../runtime/host/node-streams.js';
import { SystemError, writeText } from '../../runtime/host/system.js';
import { type Diagnostic, isError } from '../source/diagnostic.js';
import { renderDiagnostics } from '../source/render.js';

export const Status = { done: 0, failed: 1, refused: 2, interrupted: 130 } as const;

/** A mistake in how basjit was called, in words for the user. */
export class UsageError extends Error {}

/** Nothing is to be done about a closed stream, so failure is ignored. */
export function emit(fd: 1 | 2, text: string): void {
  try {
    writeText(standardStreams, fd, text);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
  }
}

export const writerFor = (fd: 1 | 2): Writable => ({ write: (text: string) => emit(fd, text) }) as unknown as Writable;

export function complain(message: string): void {
  emit(2, `basjit: ${message}\n`);
}

export function showDiagnostics(diagnostics: readonly Diagnostic[], quiet: boolean): void {
  emit(
    2,
    renderDiagnostics(
      quiet && !diagnostics.some(isError) ? [] : diagnostics.filter((each) => !quiet || each.severity !== 'warning'),
    ),
  );
}

/** The operating system's words for a failure, without Node's codes. */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/** Reports an error that ended a command, without a JavaScript stack. */
export function statusFor(error: unknown): number {
  const isExpected = error instanceof UsageError || error instanceof ModuleError;
  complain(
    isExpected ? error.message : `internal error: ${(error as Error).message}; please report it, with the program`,
  );
  if (!isExpected && process.env.BASJIT_DEBUG) emit(2, `${(error as Error).stack}\n`);
  return Status.refused;
}
