import { dirname } from 'node:path';
import { keepCopy } from '../../runtime/host/node-copies.js';
import { inTier } from '../../runtime/host/node-engine.js';
import { replaceFile } from '../../runtime/host/node-replace-file.js';
import { locationOf, sandboxedFiles } from '../../runtime/host/node-sandbox.js';
import { writeFiltered } from '../../runtime/host/node-terminal.js';
import type { System } from '../../runtime/host/system.js';
import type { LaunchOptions } from '../driver/launch.js';
import type { Safekeeping } from '../live/live-run.js';
import type { Profile } from '../lowering/target.js';
import { causeOf } from './report.js';
import { type RunChoices, sandboxFor } from './system.js';

/** What a session, or a run that compiles as it goes, needs in order to work on real files. */
export function launchOptions(
  choices: RunChoices,
  system: System,
  profile?: Profile,
): LaunchOptions & { safekeeping: Safekeeping } {
  const { file, library = dirname(file), systemLibrary, printer } = choices;
  const shelves = systemLibrary === undefined ? [library] : [library, systemLibrary];
  const replaceable = sandboxFor(choices, file, choices.library);
  return {
    ...choices,
    system,
    profile,
    compiling: (action) => inTier('baseline', action),
    replaceFile: (path, text) =>
      inSystemWords(() => {
        if (!replaceable.allows(locationOf(path)))
          throw new Error('it is not among the files that are allowed (allow its folder with --dir)');
        replaceFile(path, text);
      }),
    safekeeping: {
      files: sandboxedFiles(replaceable),
      keepCopy: (original, contents) => inSystemWords(() => keepCopy(original, contents)),
    },
    library: { files: sandboxedFiles(sandboxFor(choices, choices.library, systemLibrary)), folders: shelves },
    print: printer === undefined ? undefined : (bytes) => inSystemWords(() => writeFiltered(printer, bytes, 'a')),
  };
}

/** Rethrows a failure in the operating system's words, since a session quotes the message in its own. */
function inSystemWords<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new Error(causeOf(error), { cause: error });
  }
}
