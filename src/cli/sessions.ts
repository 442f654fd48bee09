import { appendFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { inTier } from '../../runtime/host/node-engine.js';
import { replaceFile, sandboxedFiles } from '../../runtime/host/node-files.js';
import type { System } from '../../runtime/host/system.js';
import type { Profile } from '../dialects/target.js';
import type { LaunchOptions } from '../launch.js';
import { Books } from '../repl/books.js';
import { causeOf, complain } from './report.js';
import type { RunChoices } from './surroundings.js';

/** What a session, or a run that compiles as it goes, needs in order to work on real files. */
export function launchOptions(choices: RunChoices, system: System, profile?: Profile): LaunchOptions {
  const { file, library = dirname(file), systemLibrary, printer, folders } = choices;
  return {
    ...choices,
    system,
    profile,
    compiling: (action) => inTier('baseline', action),
    replaceFile: replace,
    books: new Books(sandboxedFiles([library, systemLibrary ?? library, ...folders]), library, systemLibrary),
    print: printer === undefined ? undefined : (bytes) => print(printer, bytes),
  };
}

function replace(path: string, text: string): void {
  try {
    replaceFile(path, text);
  } catch (error) {
    throw new Error(causeOf(error), { cause: error });
  }
}

function print(printer: string, bytes: Uint8Array): void {
  try {
    appendFileSync(printer, bytes);
  } catch (error) {
    complain(`cannot write to the printer file "${printer}": ${causeOf(error)}`);
  }
}
