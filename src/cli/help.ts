import { Cli, type CommandClass } from 'clipanion';
import { version } from '../driver/build-facts.js';

/** What the value of an option is called. Any other option's value is a file. */
const VALUE_NAMES: Record<string, string> = {
  '--dialect': 'NAME',
  '--dir': 'DIR',
  '--drive': 'X=DIR',
  '--library': 'DIR',
  '--system-library': 'DIR',
  '--time-limit': 'SECONDS',
  '--memory-limit': 'SIZE',
  '--threads': 'N',
  '--format': 'FORMAT',
  '--emit': 'FORMAT',
  '--start': 'N',
  '--step': 'N',
};

/** clipanion's help, with a name where it would put `#0`, and without every option in a command's synopsis. */
export class Help extends Cli {
  constructor(commands: readonly CommandClass[]) {
    const binaryLabel = 'basjit, a compiler from classic BASIC to WebAssembly';
    super({ binaryName: 'basjit', binaryLabel, binaryVersion: version, enableColors: false });
    for (const command of commands) this.register(command);
  }

  protected override getUsageByIndex(index: number): ReturnType<Cli['getUsageByIndex']> {
    const { usage, options } = super.getUsageByIndex(index, { inlineOptions: false });
    const named = options.map((option) => ({
      ...option,
      definition: option.definition.replace('#0', VALUE_NAMES[option.preferredName] ?? 'FILE'),
    }));
    return { usage, options: named };
  }
}
