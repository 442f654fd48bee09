/** The base classes of the commands. Each adds the options that a group of commands shares. */
import { homedir } from 'node:os';
import { Command, type CommandClass, Option } from 'clipanion';
import { dialectNames } from '../../driver/build-facts.js';
import { requireFolder, spareSource } from '../../node/files.js';
import { statusFor, UsageError } from '../../node/report.js';
import type { LanguageChoices, RunChoices } from '../../node/system.js';
import { isChoice } from './validators.js';

export const nameOf = (command: CommandClass): string => command.paths?.[0][0] ?? '';

/** A command whose errors are reported in words for the user, never with a JavaScript stack. */
export abstract class BasjitCommand extends Command {
  /** Does the command's work, and returns the exit status. */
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
    description: `${dialectNames.join(', ')}; by default the file decides`,
    validator: isChoice(dialectNames),
  });
  strict = Option.Boolean('--strict', false, { description: "Enforce the manual's syntax and limits" });
  extended = Option.Boolean('--extended', false, {
    description: 'Use extended precision in Multics, and doubles throughout in GW-BASIC',
  });
  quiet = Option.Boolean('--quiet', false, { description: 'Show no compile-time warnings or notes' });

  protected language(): LanguageChoices {
    const { dialect, strict, extended, quiet } = this;
    return { dialect, strict, extended, quiet };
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
    // A shell does not expand the ~ in `--drive B=~/backup`.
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
    description: "Save the picture here, not under the program's name (PNG, or SVG in bas)",
  });
  library = Option.String('--library', {
    description: "The folder of BEYSIK's books; by default the program's, or the current one",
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
