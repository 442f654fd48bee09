import type { Cli, CommandClass } from 'clipanion';
import { nearMatch } from '../source/spelling.js';
import { isSourceName, statOf } from '../node/files.js';

const WIDTH = 100;

/** What the value of an option is called. Any other is a FILE. */
const VALUE_NAMES: Record<string, string> = {
  '--dialect': 'NAME',
  '--dir': 'DIR',
  '--drive': 'X=DIR',
  '--library': 'DIR',
  '--system-library': 'DIR',
  '--time-limit': 'SECONDS',
  '--memory-limit': 'SIZE',
  '--format': 'FORMAT',
  '--emit': 'FORMAT',
  '--start': 'N',
  '--step': 'N',
};

const OPERANDS: Record<string, string> = {
  run: 'FILE [-- ARG...]',
  build: 'FILE...',
  check: 'FILE...',
  list: 'FILE',
  renumber: 'FILE',
  repl: '[FILE]',
  lsp: '--stdio',
  'convert-numeric-file': 'OLD NEW',
};

export const nameOf = (command: CommandClass): string => command.paths?.[0][0] ?? '';

export function overview(commands: CommandClass[], version: string): string {
  const rows = commands.map((command) => [
    `${nameOf(command)} ${OPERANDS[nameOf(command)]}`,
    command.usage?.description ?? '',
  ]);
  return sections(
    `basjit ${version}, a compiler from classic BASIC to WebAssembly`,
    'Usage: basjit COMMAND [OPTION...]',
    `Commands:\n${table(rows)}`,
    '"basjit COMMAND --help" gives the options of a command, with examples.',
  );
}

export function helpOn(cli: Cli, command: CommandClass): string {
  const { description = '', details = '', examples = [] } = command.usage ?? {};
  const options = (cli.definition(command)?.options ?? []).map(({ nameSet, definition, description = '' }) => {
    const value = definition.includes('#') ? ` ${VALUE_NAMES[nameSet[nameSet.length - 1]] ?? 'FILE'}` : '';
    return [nameSet.join(', ') + value, description];
  });
  return sections(
    description,
    synopsisOf(command),
    ...details.split(/\n\s*\n/).map((paragraph) => wrap(paragraph.replaceAll('`', ''), 0)),
    `Options:\n${table(options)}`,
    `Examples:\n${examples.map(([purpose, line]) => `  # ${purpose}\n  ${line.replaceAll('$0', 'basjit')}`).join('\n')}`,
  );
}

/** What to say when the first argument is no command. */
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
export function explainMisuse(cli: Cli, command: CommandClass, complaint: string): string {
  const options = cli.definition(command)?.options.flatMap(({ nameSet }) => nameSet) ?? [];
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
  return `${cause}\n${synopsisOf(command)}\nTry "basjit ${nameOf(command)} --help".`;
}

const synopsisOf = (command: CommandClass): string =>
  `Usage: basjit ${nameOf(command)} [OPTION...] ${OPERANDS[nameOf(command)]}`;

const sections = (...texts: string[]): string => `${texts.filter((text) => text !== '').join('\n\n')}\n`;

function table(rows: string[][]): string {
  const indent = 4 + Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => `  ${name}`.padEnd(indent) + wrap(text, indent)).join('\n');
}

/** For text that starts at the column `indent`. */
function wrap(text: string, indent: number): string {
  const lines = text.replace(/\s+/g, ' ').match(new RegExp(`\\S.{0,${WIDTH - indent - 1}}(?= |$)`, 'g')) ?? [];
  return lines.map((line) => line.trimEnd()).join(`\n${' '.repeat(indent)}`);
}
