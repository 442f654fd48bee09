import type { RunOptions } from './types.js';

/** For each option, what it must be: in words, and as a test. */
export type Rules<Options> = Record<keyof Options, readonly [expected: string, holds: (value: unknown) => boolean]>;

export const isString = (value: unknown): value is string => typeof value === 'string';
export const isContents = (value: unknown): value is string | Uint8Array =>
  isString(value) || value instanceof Uint8Array;
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isPositive = (value: unknown): boolean => typeof value === 'number' && value > 0;
const isName = (value: unknown): boolean => isString(value) && !value.includes('\0');
const isNameList = (value: unknown): value is string[] => Array.isArray(value) && [...value].every(isName);
const isFolderList = (value: unknown): boolean => isNameList(value) && value.length > 0;
const isInput = (value: unknown): boolean => isContents(value) || isFunction(value);
const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(Symbol.iterator in value);
const isObjectOf = (holds: (value: unknown) => boolean) => (value: unknown) =>
  isObject(value) && Object.values(value).every(holds);
const isDriveTable = (value: unknown): boolean =>
  isObject(value) && Object.entries(value).every(([letter, folder]) => /^[A-Z]$/.test(letter) && isName(folder));

export const BOOLEAN = ['true or false', (value: unknown): boolean => typeof value === 'boolean'] as const;

export const RUN_RULES: Rules<RunOptions> = {
  input: ['a string, a Uint8Array or a function', isInput],
  onOutput: ['a function', isFunction],
  echo: BOOLEAN,
  args: ['a list of strings without NULs', isNameList],
  files: ['a plain object of strings and Uint8Arrays', isObjectOf(isContents)],
  directories: ['a list of at least one folder', isFolderList],
  drives: ['a plain object of folders by capital letters', isDriveTable],
  timeLimit: ['a positive number of seconds', isPositive],
  memoryLimit: ['a positive number of bytes', isPositive],
  subs: ['a plain object of functions', isObjectOf(isFunction)],
};

/** Unknown options are refused too: a misspelt limit must not pass for no limit. */
export function checkOptions<Options>(options: unknown, rules: Rules<Options>): void {
  if (!isObject(options)) throw new TypeError('the options must be a plain object');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name))
      throw new TypeError(`there is no option "${name}": the options are ${Object.keys(rules).join(', ')}`);
    const [expected, holds] = rules[name as keyof Options];
    if (value !== undefined && !holds(value)) throw new TypeError(`the option "${name}" must be ${expected}`);
  }
}
