import { appendFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { inTier } from '../../runtime/host/node-engine.js';
import { replaceFile, sandboxedFiles } from '../../runtime/host/node-files.js';
import type { System } from '../../runtime/host/system.js';
import { BasSession, BeysikSession } from '../compiler.js';
import type { Profile } from '../dialects/target.js';
import { Books } from '../repl/books.js';
import type { KernelOptions } from '../repl/kernel.js';
import type { Keyboard, Session } from '../repl/session.js';
import { causeOf, complain } from './report.js';
import type { RunChoices } from './surroundings.js';

export function kernelOptions({ optimize, echo, memoryLimit }: RunChoices, profile?: Profile): KernelOptions {
  return { optimize, echo, memoryLimit, profile, compiling: (action) => inTier('baseline', action) };
}

/** A direct-mode session on real files. */
export function openSession(
  dialect: 'bas' | 'beysik',
  choices: RunChoices,
  input: { system: System; keyboard: Keyboard; isInteractive: boolean },
  profile?: Profile,
): Session {
  const { strict, extended, file, library = dirname(file), systemLibrary, printer } = choices;
  const replace = (path: string, text: string): void => {
    try {
      replaceFile(path, text);
    } catch (error) {
      throw new Error(causeOf(error), { cause: error });
    }
  };
  const options = { ...kernelOptions(choices, profile), ...input, strict, extended, file, replaceFile: replace };
  if (dialect === 'bas') return new BasSession(options);
  const books = new Books(
    sandboxedFiles([library, systemLibrary ?? library, ...choices.folders]),
    library,
    systemLibrary,
  );
  return new BeysikSession({
    ...options,
    books,
    print: printer === undefined ? undefined : (bytes) => print(printer, bytes),
  });
}

function print(printer: string, bytes: Uint8Array): void {
  try {
    appendFileSync(printer, bytes);
  } catch (error) {
    complain(`cannot write to the printer file "${printer}": ${causeOf(error)}`);
  }
}
