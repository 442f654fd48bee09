/** Parses the declarations `def`, `dim`, `option`, `time`, `data` and `sub`, and the `call` that matches a `sub`. */
import { MAX_FILE_NUMBER } from '../../../../../runtime/abi/limits.js';
import { characterAt } from '../../../../source/span.js';
import {
  bracketed,
  BUILTIN_NAME,
  expression,
  fileNumber,
  number,
  seesBracket,
  subscriptList,
  typed,
} from './expressions.js';
import { arrayName, FUNCTION_NAME, functionName, variableName } from './names.js';
import type { Scanner } from './scanner.js';
import { trailingComma } from './io.js';
import { type Argument, type StatementBody, type Datum, type Name, type Parameter, typeOfName } from './tree.js';

/** def = name [ "(" variable { "," variable } ")" ] ( "=" expression | [ [ "," ] variable { "," variable } ] ) */
export function parseDef(scanner: Scanner): StatementBody {
  const name = functionName(scanner);
  const variable = (): Name =>
    scanner.sees(/[a-z]/y)
      ? variableName(scanner)
      : scanner.fail('invalid-definition', 'Invalid parameter', 'a parameter is a simple variable');
  const parameters = seesBracket(scanner) ? bracketed(scanner, () => scanner.list(variable)) : [];
  if (parameters.length === 0) scanner.require('bareFunctions', scanner.here, 'invalid-definition');
  if (parameters.length > 1) scanner.require('severalParameters', parameters[1]);
  for (const parameter of parameters)
    if (typeOfName(parameter.name) === 'string') scanner.require('stringFunctions', parameter);
  if (scanner.take('='))
    return {
      kind: 'def',
      name,
      parameters: distinct(scanner, parameters),
      locals: [],
      body: typed(scanner, typeOfName(name.name)),
    };
  scanner.require('multiLineFunctions', scanner.here, 'invalid-definition');
  scanner.take(',');
  const locals = scanner.isDone ? [] : scanner.list(variable);
  distinct(scanner, [...parameters, ...locals]);
  return { kind: 'def', name, parameters, locals };
}

function distinct<T extends Name & { kind?: string }>(scanner: Scanner, names: T[]): T[] {
  const seen = new Set<string>();
  for (const each of names) {
    const { name, kind } = each;
    if (seen.has(`${kind} ${name}`))
      scanner.fail('invalid-definition', `"${name}" occurs more than once`, 'give each parameter its own name', each);
    seen.add(`${kind} ${name}`);
  }
  return names;
}

function integer(scanner: Scanner, hint: string): number {
  const { at } = scanner;
  const digits = scanner.word(/\d+(?![\d.e*/+^-])/y) ?? scanner.fail('invalid-dim', 'Integer constant required', hint);
  scanner.noteToken('number', at);
  return Number(digits);
}

/** dim = name "(" integer [ "," integer ] ")" { "," … } */
export function parseDim(scanner: Scanner): StatementBody {
  const arrays = scanner.list(() => {
    if (!scanner.sees(/[a-z]\d?\$?[([]/y))
      scanner.fail(
        'invalid-dim',
        'Invalid array declaration',
        'an array is named by one letter, as in: dim a(10), b(5,5)',
      );
    if (scanner.sees(/[a-z]\d/y)) scanner.require('digitArrayNames', scanner.here, 'invalid-dim');
    return {
      ...arrayName(scanner),
      bounds: subscriptList(scanner, () =>
        integer(scanner, 'a bound is fixed when the program is compiled: give the largest that you need'),
      ),
    };
  });
  return { kind: 'dim', arrays };
}

/** option = "base" ( "0" | "1" ) */
export function parseOption(scanner: Scanner): StatementBody {
  const hint = 'write OPTION BASE 0 or OPTION BASE 1';
  scanner.expect('base', 'syntax-error', hint);
  return {
    kind: 'option',
    base: Number(scanner.takeOneOf(['0', '1']) ?? scanner.fail('syntax-error', '0 or 1 required', hint)),
  };
}

/** time = number */
export function parseTime(scanner: Scanner): StatementBody {
  const { at } = scanner;
  const seconds = number(scanner);
  return seconds > 0
    ? { kind: 'time', seconds }
    : scanner.fail(
        'invalid-constant',
        'Invalid constant',
        'the limit is a positive number of seconds',
        scanner.since(at),
      );
}

/** data = datum { "," datum } [ "," ] */
export function parseData(scanner: Scanner): StatementBody {
  const items = scanner.list(() => datum(scanner));
  trailingComma(scanner);
  return { kind: 'data', items };
}

const SIGNED_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** datum = string | [ sign ] number | unquoted text */
function datum(scanner: Scanner): Datum {
  const { at } = scanner;
  const pools = scanner.language.dialect.data;
  if (pools !== 'cyclic' && scanner.seesString()) return { text: scanner.string() };
  const squeezed =
    scanner.look(/[^,"]+/y) ??
    scanner.fail('invalid-constant', 'Data item required', 'write "" for an empty string, or remove the extra comma');
  if (pools === 'single') {
    scanner.cursor += squeezed.length;
    const text = scanner.source.text.slice(at, scanner.after);
    const odd = text.search(/[^A-Z0-9+\-. ]/);
    if (odd >= 0) scanner.require('anyCharacter', characterAt(scanner.source.text, at + odd));
    const isNumber = SIGNED_NUMBER.test(text);
    scanner.noteToken(isNumber ? 'number' : 'string', at);
    return { text, number: isNumber ? Number(text) : undefined };
  }
  if (SIGNED_NUMBER.test(squeezed))
    return { number: (scanner.takeOneOf(['+', '-']) === '-' ? -1 : 1) * number(scanner) };
  if (pools === 'cyclic') scanner.fail('invalid-constant', 'Invalid constant', 'data are numbers');
  if (/^[-+.\d]/.test(squeezed))
    scanner.fail('invalid-constant', 'Invalid constant', 'a string that starts like a number needs quotes');
  scanner.cursor += squeezed.length;
  scanner.noteToken('string', at);
  return { text: squeezed };
}

const MAX_SUBPROGRAM_NAME = 32;
const WHOLE_ARRAY = /[a-z]\d?\$?\(,?\)/y;

function wholeArray(scanner: Scanner): Parameter & Argument {
  const name = arrayName(scanner);
  return { kind: 'array', ...name, rank: scanner.takeOneOf(['()', '(,)']) === '()' ? 1 : 2 };
}

/** sub = string [ ":" parameter { "," parameter } ] */
export function parseSub(scanner: Scanner): StatementBody {
  const { at } = scanner;
  if (!scanner.seesString()) scanner.fail('invalid-definition', 'String constant required', 'write: sub "name": a, b');
  const name = { name: scanner.string(), ...scanner.since(at) };
  if (name.name === '' || (scanner.language.strict && name.name.length > MAX_SUBPROGRAM_NAME))
    scanner.fail(
      'invalid-definition',
      'Invalid subroutine name',
      `it has from 1 to ${MAX_SUBPROGRAM_NAME} characters`,
      name,
    );
  return {
    kind: 'sub',
    name,
    parameters: scanner.take(':')
      ? distinct(
          scanner,
          scanner.list(() => parameter(scanner)),
        )
      : [],
  };
}

/** parameter = "#" integer | function | name "(" [ "," ] ")" | variable */
function parameter(scanner: Scanner): Parameter {
  const { at } = scanner;
  if (scanner.take('#')) {
    const hint = `a file parameter is #1 to #${MAX_FILE_NUMBER}`;
    const file = integer(scanner, hint);
    if (file < 1 || file > MAX_FILE_NUMBER)
      scanner.fail('invalid-definition', 'Invalid subroutine parameter', hint, scanner.since(at));
    return { kind: 'file', number: file, name: `#${file}`, ...scanner.since(at) };
  }
  if (scanner.sees(FUNCTION_NAME)) return { kind: 'function', ...functionName(scanner) };
  return scanner.sees(WHOLE_ARRAY) ? wholeArray(scanner) : { kind: 'scalar', ...variableName(scanner) };
}

/** call = expression [ ":" argument { "," argument } ] */
export function parseCall(scanner: Scanner): StatementBody {
  return {
    kind: 'call',
    name: typed(scanner, 'string'),
    args: scanner.take(':') ? scanner.list(() => argument(scanner)) : [],
  };
}

/** argument = fileNumber | name "(" [ "," ] ")" | function | builtin | expression */
function argument(scanner: Scanner): Argument {
  const { at, cursor } = scanner;
  if (scanner.sees('#')) return { kind: 'file', value: fileNumber(scanner) };
  if (scanner.sees(WHOLE_ARRAY)) return wholeArray(scanner);
  const name = scanner.word(FUNCTION_NAME) ?? scanner.word(BUILTIN_NAME);
  if (name && (scanner.isDone || scanner.sees(','))) {
    scanner.noteToken(name.startsWith('fn') ? 'function' : 'builtin', at);
    return { kind: 'function', name, ...scanner.since(at) };
  }
  scanner.cursor = cursor;
  return { kind: 'value', value: expression(scanner) };
}
