/** Says what is wrong with a command line that cannot be parsed, and what the user probably meant. */
import type { CommandClass } from 'clipanion';
import { isSourceName, statOf } from '../node/files.js';
import { nearMatch } from '../source/spelling.js';
import { nameOf } from './commands/options.js';
import { Help } from './help.js';

/** Explains a first argument that is no command. */
export function explainUnknownCommand(word: string, commands: CommandClass[]): string {
  if (statOf(word)?.isFile() || isSourceName(word) || /\.wasm$/i.test(word))
    return `a command must come first, as in: basjit run ${word}`;
  const names = commands.map(nameOf);
  const near = nearMatch(word.toLowerCase(), names);
  const advice = near ? `did you mean "${near}"?` : `the commands are ${names.join(', ')}`;
  return word.startsWith('-')
    ? `a command must come before "${word}": ${advice}`
    : `unknown command "${word}": ${advice}`;
}

/** Rewords clipanion's complaint about the arguments of a command. */
export function explainMisuse(command: CommandClass, complaint: string): string {
  // A validator has already said all that is needed about a bad value.
  const [, name, requirement] = /^Invalid value for (\S+): (.*)/.exec(complaint) ?? [];
  if (name) return `${name} ${requirement}`;
  const help = new Help([command]);
  const options = help.definition(command)?.options.flatMap(({ nameSet }) => nameSet) ?? [];
  const option = /(?<=option name \(")[^"=]*/.exec(complaint)?.[0];
  const near = option && nearMatch(option.replace(/^-(?=\w\w)/, '--'), options);
  let cause = complaint
    .split('\n')[0]
    .replace(/^./, (first) => first.toLowerCase())
    .replace(/\.$/, '');
  if (option && options.includes(option)) cause = `${option} takes no value`;
  else if (option) cause = `${nameOf(command)} has no option "${option}"${near ? `: did you mean ${near}?` : ''}`;
  cause = cause
    .replace(/^not enough positional arguments$/, 'the name of a file is missing')
    .replace(/^not enough arguments to option (.*)/, '$1 needs a value')
    .replace(/^(extraneous positional argument|command not found).*/, 'too many arguments');
  return `${cause}\n${help.usage(command, { prefix: 'Usage: ' })}Try "basjit ${nameOf(command)} --help".`;
}
