import { userInfo } from 'node:os';
import { dirname, resolve } from 'node:path';
import { DISPLAY_VARIABLE, DRIVE_VARIABLE, PRINTER_VARIABLE } from '../../runtime/abi/wasi.js';
import { locationOf, Sandbox, sandboxedFiles } from '../../runtime/host/node-sandbox.js';
import { standardStreams } from '../../runtime/host/node-streams.js';
import type { System } from '../../runtime/host/system.js';
import type { DialectName } from '../driver/dialects.js';

export interface LanguageChoices {
  readonly dialect?: DialectName;
  readonly strict: boolean;
  readonly extended: boolean;
  readonly quiet: boolean;
}

/** The options of `run` and `repl`. */
export interface RunChoices extends LanguageChoices {
  /** Empty for a session that starts without a file. */
  readonly file: string;
  readonly args: readonly string[];
  readonly optimize: boolean;
  readonly echo: boolean;
  /** The folders of `--dir` and of `--drive`. */
  readonly folders: readonly string[];
  /** For each capital letter of a `--drive`, its folder. */
  readonly drives: Readonly<Record<string, string>>;
  readonly display?: string;
  readonly library?: string;
  readonly systemLibrary?: string;
  readonly printer?: string;
  readonly memoryLimit?: number;
  readonly threads?: number;
}

/** A run may use the current folder, the program's own, those of `--dir` and `--drive`, and any `others`. */
export const sandboxFor = ({ file, folders }: RunChoices, ...others: (string | undefined)[]): Sandbox =>
  new Sandbox([...folders, ...others.flatMap((each) => each || [])], ['.', dirname(file)]);

/** The process's streams, and the files in the run's sandbox. */
export function systemFor(choices: RunChoices): System {
  const { file, args, drives, display, printer } = choices;
  return {
    streams: standardStreams,
    files: sandboxedFiles(sandboxFor(choices, display, printer)),
    args: [file, ...args],
    environment: {
      USER: userName(),
      ...Object.fromEntries(
        Object.entries(drives).map(([letter, folder]) => [DRIVE_VARIABLE + letter, rootFor(folder)]),
      ),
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

function rootFor(folder: string): string {
  const location = locationOf(folder);
  return location === locationOf('.') ? '.' : location;
}

function userName(): string {
  try {
    return process.env.USER || userInfo().username;
  } catch {
    return '';
  }
}
