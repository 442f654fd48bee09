import { homedir } from 'node:os';
import { Command, Option } from 'clipanion';
import { dialectNames } from '../../driver/build-facts.js';
import { requireFolder, spareSource } from '../../node/files.js';
import { statusFor, UsageError } from '../../node/report.js';
import type { LanguageChoices, RunChoices } from '../../node/system.js';

export function oneOf<T extends string>(option: string, value: string, allowed: readonly T[]): T {
  const found = allowed.find((each) => each === value.toLowerCase());
  if (!found) throw new UsageError(`${option} must be one of ${allowed.join(', ')}, not "${value}"`);
  return found;
}

/** A command whose errors are put into words for the user, without a stack. */
export abstract class BasjitCommand extends Command {
  /** Gives the exit status. */
  protected abstract perform(): Promise<number> | number;

  async execute(): Promise<number> {
    try {
      return await this.perform();
    } catch (error) {
      return statusFor(error);
    }
  }
}

/** The options of every command that reads BASIC. */
export abstract class LanguageCommand extends BasjitCommand {
  dialect = Option.String('--dialect', {
    description: `${dialectNames.join(', ')}; by default, the file's name and text decide`,
  });
  strict = Option.Boolean('--strict', false, { description: "Enforce the manual's syntax and limits" });
  extended = Option.Boolean('--extended', false, {
    description:
      'Extended precision: in GW-BASIC, all in doubles; in Multics, setdigits, long integers and its numeric files',
  });
  quiet = Option.Boolean('--quiet', false, { description: 'Show no compile-time warnings or notes' });

  protected language(): LanguageChoices {
    const { strict, extended, quiet } = this;
    return {
      dialect: this.dialect === undefined ? undefined : oneOf('--dialect', this.dialect, dialectNames),
      strict,
      extended,
      quiet,
    };
  }
}

export abstract class CompilingCommand extends LanguageCommand {
  noOptimize = Option.Boolean('--no-optimize', false, { description: 'Skip the optimizer; the results are the same' });
  noCache = Option.Boolean('--no-cache', false, { description: 'Neither read nor write the compile cache' });
}

function drivesFrom(values: readonly string[]): Record<string, string> {
  const drives: Record<string, string> = {};
  for (const value of values) {
    const [, written, folder] = /^([a-z]):?=(.+)$/is.exec(value) ?? [];
    if (!written) throw new UsageError(`--drive takes a letter and a folder, such as B=backup, not "${value}"`);
    const letter = written.toUpperCase();
    if (letter in drives) throw new UsageError(`--drive gives ${letter} two folders`);
    // A shell leaves a ~ alone after the equals sign.
    drives[letter] = requireFolder('--drive', folder.replace(/^~(?=$|[/\\])/, homedir));
  }
  return drives;
}

/** The options of the commands that run programs. */
export abstract class RunningCommand extends CompilingCommand {
  echo = Option.Boolean('--echo', false, {
    description: 'Copy piped replies to the output, as a terminal would show them',
  });
  folders = Option.Array('--dir', [], { description: 'Let the program use all that is under this folder' });
  drives = Option.Array('--drive', [], {
    description: "Give one of GW-BASIC's drive letters a folder, as in B=backup",
  });
  display = Option.String('--display', {
    description: "The file for the picture, a PNG in GW-BASIC and an SVG in bas; by default it has the program's name",
  });
  library = Option.String('--library', {
    description: "The folder of BEYSIK's books; by default the program's, or else the current one",
  });
  systemLibrary = Option.String('--system-library', { description: 'A second folder of books, which is only read' });
  printer = Option.String('--printer', {
    description: "The file that GW-BASIC's LPRINT and BEYSIK's SELECT PRINT add to",
  });

  protected choices(file: string, args: readonly string[] = []): RunChoices {
    const { echo, display, printer } = this;
    if (display !== undefined) spareSource(file, '--display', display);
    if (printer !== undefined) spareSource(file, '--printer', printer);
    const drives = drivesFrom(this.drives);
    const folders = [...this.folders.map((folder) => requireFolder('--dir', folder)), ...Object.values(drives)];
    const library = this.library && requireFolder('--library', this.library);
    const systemLibrary = this.systemLibrary && requireFolder('--system-library', this.systemLibrary);
    return {
      ...this.language(),
      file,
      args,
      optimize: !this.noOptimize,
      echo,
      folders,
      drives,
      display,
      library,
      systemLibrary,
      printer,
    };
  }
}
