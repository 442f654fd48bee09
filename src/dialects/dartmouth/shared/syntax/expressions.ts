/** Parses expressions by recursive descent. A name shows its type, so types are checked here as well. */
import { MAX_EXPRESSION_HEIGHT, MAX_EXPRESSION_NESTING } from '../../../../../runtime/abi/limits.js';
import type { Operator } from '../../../../lowering/arithmetic.js';
import type { Span } from '../../../../source/span.js';
import { BUILTIN_NAMES, type BuiltinName, BUILTINS } from './builtins.js';
import { characterCode } from './characters.js';
import { checkArrayName, explainName, FUNCTION_NAME, functionName, VARIABLE_NAME, variableName } from './names.js';
import type { Scanner } from './scanner.js';
import { type Expression, type Reference, typeOf, type ValueType } from './tree.js';

export const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/y;
/** Blanks mean nothing, so the `t step` of a loop must not be taken for `tst`. */
export const BUILTIN_NAME = new RegExp(`(?!.step)(?:${BUILTIN_NAMES.join('|').replaceAll('$', '\\$')})`, 'y');

const heights = new WeakMap<Expression, number>();

/** Records a new node's height, and refuses a tree so tall that later stages would run out of stack on it. */
function node<T extends Expression>(scanner: Scanner, expression: T, operands: Expression[]): T {
  const height = 1 + operands.reduce((highest, operand) => Math.max(highest, heights.get(operand) ?? 0), 0);
  if (height > MAX_EXPRESSION_HEIGHT) tooComplicated(scanner, `more than ${MAX_EXPRESSION_HEIGHT} operations in a row`);
  heights.set(expression, height);
  return expression;
}

function tooComplicated(scanner: Scanner, why: string): never {
  return scanner.fail(
    'too-complex',
    `Expression too complicated: ${why}`,
    'work out parts of it in statements of their own',
  );
}

function nested<T>(scanner: Scanner, parse: () => T): T {
  if (++scanner.nesting > MAX_EXPRESSION_NESTING)
    tooComplicated(scanner, `nested more than ${MAX_EXPRESSION_NESTING} deep`);
  const result = parse();
  scanner.nesting--;
  return result;
}

/** Fails unless `value` has the type. Without a `value`, it parses the next expression. */
export function typed(scanner: Scanner, type: ValueType, value = expression(scanner)): Expression {
  if (typeOf(value) === type) return value;
  const hint = type === 'number' ? 'a string is not a number' : 'a string is in quotes, or has a name that ends in $';
  return scanner.fail('type-mismatch', `${type === 'number' ? 'Numeric' : 'String'} expression required`, hint, value);
}

export const numeric = (scanner: Scanner): Expression => typed(scanner, 'number');

function arithmetic(scanner: Scanner, operator: Operator, left: Expression, right: Expression): Expression {
  const operands = [left, right].map((operand) => typed(scanner, 'number', operand));
  return node(scanner, { kind: 'arithmetic', at: left.at, end: right.end, operator, left, right }, operands);
}

/** expression = term { ("+" | "-" | "&") term } */
export function expression(scanner: Scanner): Expression {
  let left = term(scanner, true);
  for (let operator; (operator = scanner.takeOneOf(['+', '-', '&']));) {
    const sign = scanner.since(scanner.after - 1);
    const right = term(scanner, false);
    if (typeOf(left) !== typeOf(right))
      scanner.fail(
        'type-mismatch',
        'Mixed string and numeric expression',
        'both sides must be numbers, or both strings',
        sign,
      );
    if (operator === '&' || (operator === '+' && typeOf(left) === 'string')) {
      scanner.require(operator === '&' ? 'ampersand' : 'plusOnStrings', sign, 'invalid-expression');
      left = node(scanner, { kind: 'concatenate', at: left.at, end: right.end, left, right }, [
        typed(scanner, 'string', left),
        right,
      ]);
    } else {
      left = arithmetic(scanner, operator, left, right);
    }
  }
  return left;
}

/** term = factor { ("*" | "/") factor } */
function term(scanner: Scanner, isFirst: boolean): Expression {
  let left = factor(scanner, isFirst);
  for (let operator; (operator = scanner.takeOneOf(['*', '/']));)
    left = arithmetic(scanner, operator, left, factor(scanner, false));
  return left;
}

/** factor = signed(primary) [ "^" factor ], or where powers come first, signed(primary { "^" signed(primary) }) */
function factor(scanner: Scanner, isFirst: boolean): Expression {
  if (scanner.language.dialect.precedence === 'powerFirst') {
    return signed(scanner, isFirst, () => {
      let base = primary(scanner);
      while (takePower(scanner))
        base = arithmetic(
          scanner,
          '^',
          base,
          signed(scanner, false, () => primary(scanner)),
        );
      return base;
    });
  }
  const base = signed(scanner, isFirst, () => primary(scanner));
  if (!takePower(scanner)) return base;
  if (base.kind === 'negate') {
    scanner.warn(base, {
      code: 'sign-before-power',
      message: 'The sign applies before "^" here, so -x^2 means (-x)^2',
      hint: 'write (-x)^2 or -(x^2) to say which you mean',
    });
  }
  return arithmetic(
    scanner,
    '^',
    base,
    nested(scanner, () => factor(scanner, false)),
  );
}

function takePower(scanner: Scanner): boolean {
  if (scanner.sees('**')) scanner.require('doubleStar');
  if (scanner.sees('↑')) scanner.require('upArrow');
  return scanner.takeOneOf(['^', '**', '↑']) !== undefined;
}

/** signed(operand) = { "+" | "-" } operand */
function signed(scanner: Scanner, isFirst: boolean, operand: () => Expression): Expression {
  const { at } = scanner;
  const sign = scanner.takeOneOf(['+', '-']);
  if (!sign) return operand();
  if (!isFirst) scanner.require('innerSigns', scanner.since(at));
  const value = typed(
    scanner,
    'number',
    nested(scanner, () => signed(scanner, false, operand)),
  );
  return node(scanner, { kind: sign === '-' ? 'negate' : 'group', at, end: value.end, operand: value }, [value]);
}

/** primary = number | string | "(" expression ")" | function [ arguments ] | builtin | reference */
function primary(scanner: Scanner): Expression {
  const { at } = scanner;
  if (scanner.seesString()) return { kind: 'string', value: scanner.string(), at, end: scanner.after };
  if (scanner.sees(NUMBER)) return { kind: 'number', value: number(scanner), at, end: scanner.after };
  if (seesBracket(scanner)) {
    const operand = bracketed(scanner, () => expression(scanner));
    return node(scanner, { kind: 'group', at, end: scanner.after, operand }, [operand]);
  }
  if (scanner.sees(FUNCTION_NAME)) {
    const { name, end: nameEnd } = functionName(scanner);
    const args = seesBracket(scanner) ? bracketed(scanner, () => scanner.list(() => expression(scanner))) : [];
    return node(scanner, { kind: 'function', at, nameEnd, end: scanner.after, name, args }, args);
  }
  const name = scanner.word(BUILTIN_NAME) as BuiltinName | undefined;
  if (name) return builtin(scanner, name, scanner.since(at));
  if (scanner.sees(VARIABLE_NAME)) return reference(scanner);
  if (scanner.isDone) scanner.fail('incomplete-statement', 'Expression required', 'the statement ends too soon');
  refuseOddCharacter(scanner);
  return scanner.fail(
    'invalid-expression',
    'Expression required',
    `a number, a variable or "(" must come before "${scanner.code[scanner.cursor]}"`,
  );
}

/** Fails if the next character has no meaning in any statement. */
export function refuseOddCharacter(scanner: Scanner): void {
  if (scanner.sees(/[^ -~]|[@?!%{}|~`_]/y))
    scanner.fail('invalid-character', 'Invalid character', 'it can stand only in a string or a remark');
}

export function number(scanner: Scanner): number {
  const { at } = scanner;
  const digits = scanner.word(NUMBER) ?? scanner.fail('invalid-constant', 'Number required');
  const span = scanner.since(at);
  scanner.noteToken('number', at);
  if (/e[-+]?\d{3}/.test(digits)) scanner.require('longExponents', span, 'invalid-constant');
  const value = Number(digits);
  if (value === Infinity && scanner.language.dialect.hugeConstants === 'error')
    scanner.fail('invalid-constant', 'Number too large', 'the largest is about 1.8e308', span);
  if (scanner.sees('.'))
    scanner.fail(
      'invalid-constant',
      'Invalid constant',
      'a number has one decimal point at most, before its exponent',
      { at, end: scanner.here.end },
    );
  if (scanner.sees('e') && !scanner.followsBlank)
    scanner.fail('invalid-constant', 'Invalid constant', 'an exponent needs digits, as in 1e5', {
      at,
      end: scanner.at + 1,
    });
  return value;
}

export const seesBracket = (scanner: Scanner): boolean => scanner.sees('(') || scanner.sees('[');

export function bracketed<T>(scanner: Scanner, inner: () => T): T {
  if (scanner.sees('[')) scanner.require('brackets');
  if (!scanner.takeOneOf(['(', '['])) scanner.fail('unopened-parenthesis', '"(" required');
  const result = nested(scanner, inner);
  if (scanner.sees(']')) scanner.require('brackets');
  if (scanner.takeOneOf([')', ']'])) return result;
  explainName(scanner);
  return scanner.fail(
    scanner.sees(',') ? 'misplaced-comma' : 'unclosed-parenthesis',
    'Parenthesis mismatch',
    'a ")" is missing here',
  );
}

/** builtin = name [ "(" [ "#" ] expression { "," expression } ")" ] */
function builtin(scanner: Scanner, name: BuiltinName, nameSpan: Span): Expression {
  const { at, end: nameEnd } = nameSpan;
  const { parameters, repeats } = BUILTINS[name];
  scanner.noteToken('builtin', at);
  scanner.require(name, nameSpan, 'unknown-builtin');
  if (name === 'asc')
    return { kind: 'number', value: bracketed(scanner, () => ascArgument(scanner)), at, end: scanner.after };
  const argumentList = (): Expression[] => {
    if (parameters.startsWith('#')) scanner.expect('#', 'invalid-expression', `write ${name}(#n)`);
    return scanner.list(() => expression(scanner));
  };
  const args = seesBracket(scanner) ? bracketed(scanner, argumentList) : [];
  const call = { kind: 'builtin', at, nameEnd, end: scanner.after, name, args } as const;
  if (name === 'rnd' && args.length <= 1) {
    scanner.require(args.length === 1 ? 'rndArgument' : 'bareRnd', call);
    for (const arg of args) typed(scanner, 'number', arg);
    return node(scanner, call, args);
  }
  if (name === 'pos' && args.length === 2 && !scanner.language.strict)
    args.push({ kind: 'number', at, end: at, value: 1 });
  if (repeats ? args.length < parameters.length : args.length !== parameters.length) {
    const shape = [...parameters].map((letter) => ({ n: 'x', s: 'a$' })[letter] ?? '#n').join(', ');
    scanner.fail(
      'builtin-arguments',
      `Wrong number of arguments for "${name}"`,
      `write ${name}${shape && `(${shape})`}`,
      call,
    );
  }
  args.forEach((arg, index) => typed(scanner, parameters[index] === 's' ? 'string' : 'number', arg));
  return node(scanner, call, args);
}

function ascArgument(scanner: Scanner): number {
  const { here } = scanner;
  const code = characterCode(scanner.word(/.[a-z0-9]{0,2}(?=\))/y) ?? '');
  return (
    code ??
    scanner.fail(
      'builtin-arguments',
      'Invalid "asc" argument',
      'it is one character without quotes, or a name such as sp, nl or uca; "change" gives the codes of a string',
      here,
    )
  );
}

/** reference = name [ "(" expression [ "," expression ] ")" ] */
export function reference(scanner: Scanner): Reference {
  const { name, at, end } = variableName(scanner);
  if (!seesBracket(scanner)) return { kind: 'variable', name, at, end };
  checkArrayName(scanner, { name, at, end });
  const subscripts = subscriptList(scanner, () => numeric(scanner));
  return node(scanner, { kind: 'element', name, at, nameEnd: end, end: scanner.after, subscripts }, subscripts);
}

export function subscriptList<T>(scanner: Scanner, item: () => T): T[] {
  const { at } = scanner;
  const items = bracketed(scanner, () => scanner.list(item));
  if (items.length > 2)
    scanner.fail('wrong-dimensions', 'Too many dimensions', 'an array has one or two', scanner.since(at));
  return items;
}

/** target = reference | function. Assigning to a function's name sets the result of the function being defined. */
export function target(scanner: Scanner): Reference {
  return scanner.sees(FUNCTION_NAME) ? { kind: 'variable', ...functionName(scanner) } : reference(scanner);
}

/** fileNumber = "#" expression */
export function fileNumber(scanner: Scanner): Expression {
  scanner.require('files');
  scanner.expect('#', 'syntax-error', 'a file number is written #n');
  return numeric(scanner);
}

/** [ fileNumber ":" ] */
export function filePrefix(scanner: Scanner): Expression | undefined {
  if (!scanner.sees('#')) return undefined;
  const file = fileNumber(scanner);
  if (!scanner.isDone) scanner.expect(':', 'syntax-error', 'a colon follows the file number, as in #1:');
  return file;
}

/** For a better message where parsing is stuck: fails if what follows an expression was meant as more of it. */
export function explainOverrun(scanner: Scanner): void {
  explainName(scanner);
  if (scanner.sees(/[)\]]/y))
    scanner.fail('unopened-parenthesis', 'Parenthesis mismatch', 'this bracket closes nothing');
  if (scanner.sees(/[<>=]/y))
    scanner.fail('misplaced-comparison', 'Comparison not allowed here', 'only "if" can compare');
}
