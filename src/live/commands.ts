/** Parses the commands of an `EditingSession`, such as `LIST` and `RENUM`. Their syntax is GW-BASIC's. */
import { Failure, Refusal } from './session.js';

export type Command =
  | { readonly kind: 'list' | 'delete'; readonly first: number; readonly last: number }
  | { readonly kind: 'edit'; readonly line: number }
  | { readonly kind: 'renum'; readonly start: number; readonly from: number; readonly step: number }
  | { readonly kind: 'load' | 'merge'; readonly name: string; readonly runs: boolean }
  | { readonly kind: 'save'; readonly name?: string; readonly protects: boolean }
  | { readonly kind: 'run'; readonly line?: number }
  | { readonly kind: 'trace'; readonly isOn: boolean }
  | { readonly kind: 'cont' | 'new' | 'system' };

interface Syntax {
  readonly form: string;
  readonly meaning: string;
  /** Parses what follows the command's word. Returns undefined if that does not fit the form. */
  parse(rest: string): Command | undefined;
}

const DEFAULT_STEP = 10;
const numberOr = (digits: string | undefined, otherwise: number): number => (digits ? Number(digits) : otherwise);

function range(rest: string): { first: number; last: number } | undefined {
  const [whole, first, dash, last] = /^(\d*)\s*([-,]?)\s*(\d*)$/.exec(rest) ?? [];
  if (whole === undefined || (last && !dash)) return undefined;
  return { first: numberOr(first, 0), last: numberOr(dash ? last : first, Infinity) };
}

/**
 * Parses a file name and an option letter. The closing quote may be left out, and so may both if the name cannot be
 * taken for an expression.
 */
function file(rest: string): { name: string; option: string } | undefined {
  const [whole, quoted, bare, option = ''] = /^(?:"([^"]+)(?:"|$)|([^\s",$+(]+))\s*(?:,\s*([a-z]))?$/i.exec(rest) ?? [];
  const name = whole === undefined ? '' : (quoted ?? bare).trim();
  return name ? { name, option: option.toUpperCase() } : undefined;
}

const alone = (command: Command) => (rest: string) => (rest === '' ? command : undefined);

const COMMANDS: Record<string, Syntax> = {
  LIST: {
    form: 'LIST [first][-[last]]',
    meaning: 'shows lines',
    parse(rest) {
      const lines = range(rest);
      return lines && { kind: 'list', ...lines };
    },
  },
  EDIT: {
    form: 'EDIT line',
    meaning: 'offers a line to be changed',
    parse: (rest) => (/^\d+$/.test(rest) ? { kind: 'edit', line: Number(rest) } : undefined),
  },
  DELETE: {
    form: 'DELETE [first][-[last]]',
    meaning: 'removes lines',
    parse(rest) {
      const lines = /\d/.test(rest) ? range(rest) : undefined;
      return lines && { kind: 'delete', ...lines };
    },
  },
  RENUM: {
    form: 'RENUM [new][,[old][,step]]',
    meaning: 'renumbers the lines, or those from old on',
    parse(rest) {
      const [whole, start, from, step] = /^(\d*)\s*(?:,\s*(\d*)\s*(?:,\s*(0*[1-9]\d*))?)?$/.exec(rest) ?? [];
      const numbers = { start: numberOr(start, DEFAULT_STEP), from: numberOr(from, 0) };
      return whole === undefined ? undefined : { kind: 'renum', ...numbers, step: numberOr(step, DEFAULT_STEP) };
    },
  },
  LOAD: {
    form: 'LOAD "file"[,R]',
    meaning: 'reads a program, and with R runs it',
    parse(rest) {
      const { name, option } = file(rest) ?? {};
      return name && (!option || option === 'R') ? { kind: 'load', name, runs: !!option } : undefined;
    },
  },
  MERGE: {
    form: 'MERGE "file"',
    meaning: "lays a file's lines over the program",
    parse(rest) {
      const { name, option } = file(rest) ?? {};
      return name && !option ? { kind: 'merge', name, runs: false } : undefined;
    },
  },
  SAVE: {
    form: 'SAVE ["file"]',
    meaning: 'writes the program as text, by default where it came from',
    parse(rest) {
      const { name, option = '' } = file(rest) ?? {};
      const fits = name ? ['', 'A', 'P'].includes(option) : rest === '';
      return fits ? { kind: 'save', name, protects: option === 'P' } : undefined;
    },
  },
  NEW: { form: 'NEW', meaning: 'forgets the program and its variables', parse: alone({ kind: 'new' }) },
  RUN: {
    form: 'RUN [line | "file"]',
    meaning: 'clears the variables, and runs',
    parse(rest) {
      if (/^\d*$/.test(rest)) return { kind: 'run', line: rest ? Number(rest) : undefined };
      const { name, option } = file(rest) ?? {};
      return name && !option ? { kind: 'load', name, runs: true } : undefined;
    },
  },
  CONT: { form: 'CONT', meaning: 'goes on after STOP, an error or Ctrl-C', parse: alone({ kind: 'cont' }) },
  TRON: {
    form: 'TRON',
    meaning: 'shows the number of each line as it runs',
    parse: alone({ kind: 'trace', isOn: true }),
  },
  TROFF: { form: 'TROFF', meaning: 'ends that', parse: alone({ kind: 'trace', isOn: false }) },
  SYSTEM: { form: 'SYSTEM', meaning: 'leaves', parse: alone({ kind: 'system' }) },
};

export const COMMAND_WORDS = Object.keys(COMMANDS);

const FORM_WIDTH = Math.max(...Object.values(COMMANDS).map(({ form }) => form.length));
export const COMMAND_HELP = Object.values(COMMANDS)
  .map(({ form, meaning }) => `  ${form.padEnd(FORM_WIDTH)}  ${meaning}\n`)
  .join('');

/** Matches a command's word, and also the long forms `RENUMBER` and `CONTINUE`. */
const WORD = new RegExp(`^\\s*(${COMMAND_WORDS.join('|')})(?:(?<=RENUM)BER|(?<=CONT)INUE)?(?![a-z])`, 'i');

/** Returns undefined if the text does not start with a command's word. Throws a `Refusal` if the rest does not fit. */
export function parseCommand(text: string): Command | undefined {
  const [whole, word] = WORD.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const { form, parse } = COMMANDS[word.toUpperCase()];
  const command = parse(text.slice(whole.length).trim());
  if (!command) throw new Refusal(`Syntax error: the command is written ${form}\n`, Failure.compiling);
  return command;
}
