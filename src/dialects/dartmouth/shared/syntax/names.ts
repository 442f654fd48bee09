import { nearMatch } from '../../../../source/spelling.js';
import { BUILTIN_NAMES } from './builtins.js';
import type { Scanner } from './scanner.js';
import { type Name, typeOfName } from './tree.js';

export const VARIABLE_NAME = /[a-z]\d?\$?/y;
export const FUNCTION_NAME = /fn[a-z]\$?/y;

export function variableName(scanner: Scanner): Name {
  const { at } = scanner;
  const name =
    scanner.word(VARIABLE_NAME) ??
    scanner.fail(
      scanner.isDone ? 'incomplete-statement' : 'invalid-target',
      'Variable required',
      'a name is one letter, or a letter and a digit',
    );
  scanner.noteToken('variable', at);
  const variable = { name, at, end: scanner.after };
  if (typeOfName(name) === 'string') scanner.require('strings', variable, 'type-mismatch');
  if (/\d\$/.test(name)) scanner.require('digitStringNames', variable);
  return variable;
}

export function checkArrayName(scanner: Scanner, array: Name): void {
  scanner.noteToken('array', array.at, array.end);
  if (/\d/.test(array.name)) scanner.require('digitArrayNames', array);
  if (typeOfName(array.name) === 'string') scanner.require('stringArrays', array);
}

export function arrayName(scanner: Scanner): Name {
  const name = variableName(scanner);
  checkArrayName(scanner, name);
  return name;
}

export function functionName(scanner: Scanner): Name {
  const { at } = scanner;
  const name =
    scanner.word(FUNCTION_NAME) ??
    scanner.fail('invalid-definition', 'Invalid function name', 'it is "fn" and one letter, as in fna');
  scanner.noteToken('function', at);
  if (typeOfName(name) === 'string') scanner.require('stringFunctions', scanner.since(at));
  return { name, at, end: scanner.after };
}

/**
 * For a better message: fails if the parser has stopped in the middle of a word. In `let total = 1` it reads the
 * variable `t`, but the user meant one long name.
 */
export function explainName(scanner: Scanner): void {
  const { at } = scanner;
  if (
    !scanner.sees(/[a-z0-9]/y) ||
    scanner.followsBlank ||
    !/[a-z]\d?$/i.test(scanner.source.text.slice(Math.max(0, at - 2), at))
  )
    return;
  const word = scanner.wordAround(at);
  const start = Math.max(0, scanner.source.text.toLowerCase().lastIndexOf(word, at));
  const span = { at: start, end: start + word.length };
  const isCall = /^\s*\(/.test(scanner.source.text.slice(span.end));
  const near = nearMatch(
    word,
    BUILTIN_NAMES.filter((name) => scanner.allows(name)),
  );
  if (isCall)
    scanner.fail(
      'unknown-builtin',
      `Invalid function or array name "${word}"`,
      near ? `did you mean "${near}"?` : 'an array is named by one letter',
      span,
    );
  scanner.fail(
    'invalid-expression',
    `Invalid variable "${word}"`,
    'a name is one letter, or a letter and a digit',
    span,
  );
}
