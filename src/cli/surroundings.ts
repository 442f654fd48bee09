import { userInfo } from 'node:os';
import { dirname, resolve } from 'node:path';
import { DISPLAY_VARIABLE, PRINTER_VARIABLE } from '../../runtime/abi/wasi.js';
import { sandboxedFiles } from '../../runtime/host/node-files.js';
import { standardStreams } from '../../runtime/host/node-streams.js';
import type { System } from '../../runtime/host/system.js';
import type { DialectName } from '../driver/dialects.js';

export interface LanguageChoices {
  readonly dialect?: DialectName;
  readonly strict: boolean;
  readonly extended: boolean;
  readonly quiet: boolean;
}

/** What `run` and `repl` were told. */
export interface RunChoices extends LanguageChoices {
  /** Empty for a session without one. */
  readonly file: string;
  readonly args: readonly string[];
  readonly optimize: boolean;
  readonly echo: boolean;
  readonly folders: readonly string[];
  readonly display?: string;
  readonly library?: string;
  readonly systemLibrary?: string;
  readonly printer?: string;
  readonly memoryLimit?: number;
  readonly threads?: number;
}

/** The process's streams, and the files under the current folder, the program's own and those that were allowed. */
export function systemFor({ file, args, folders, display, printer }: RunChoices): System {
  const allowed = ['.', dirname(file), ...folders, ...[display, printer].flatMap((each) => each || [])];
  return {
    streams: standardStreams,
    files: sandboxedFiles(allowed),
    args: [file, ...args],
    environment: {
      USER: userName(),
      ...(display && { [DISPLAY_VARIABLE]: resolve(display) }),
      ...(printer && { [PRINTER_VARIABLE]: resolve(printer) }),
    },
    hasNodeStack: true,
    processTime() {
      const { user, system } = process.cpuUsage();
      return (user + system) / 1e6;
    },
  };
}

function userName(): string {
  try {
    return process.env.USER || userInfo().username;
  } catch {
    return '';
  }
}
