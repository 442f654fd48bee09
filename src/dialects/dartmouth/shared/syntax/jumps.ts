/** Parses `if`, `on` and the line numbers that statements jump to. */
import { MAX_LINE_NUMBER } from '../../../../../runtime/abi/limits.js';
import type { Relation } from '../../../../lowering/arithmetic.js';
import { bracketed, expression, fileNumber, numeric } from './expressions.js';
import { explainName } from './names.js';
import type { Scanner } from './scanner.js';
import { type StatementBody, type Condition, type LineReference, typeOf } from './tree.js';

export function lineReference(scanner: Scanner): LineReference {
  const { at } = scanner;
  const digits =
    scanner.word(/\d+/y) ??
    scanner.fail(
      scanner.isDone ? 'incomplete-statement' : 'invalid-line-number',
      'Line number required',
      'give the number of the line to go to',
    );
  if (Number(digits) > MAX_LINE_NUMBER)
    scanner.fail(
      'invalid-line-number',
      'Line number too large',
      `the largest is ${MAX_LINE_NUMBER}`,
      scanner.since(at),
    );
  scanner.noteToken('line', at);
  return { line: Number(digits), at, end: scanner.after };
}

/** if = condition ( "then" [ "goto" ] | "goto" ) line */
export function parseIf(scanner: Scanner): StatementBody {
  const test = condition(scanner);
  const hasThen = scanner.keyword('then');
  if (scanner.sees('goto')) scanner.require(hasThen ? 'thenGoto' : 'ifGoto');
  if (!scanner.keyword('goto') && !hasThen) {
    explainName(scanner);
    scanner.fail('incomplete-statement', '"then" required', 'write: if x < y then 100');
  }
  return { kind: 'if', condition: test, target: lineReference(scanner) };
}

const RELATIONS: Record<string, Relation> = {
  '<=': '<=',
  '>=': '>=',
  '<>': '<>',
  '=<': '<=',
  '=>': '>=',
  '><': '<>',
  '¬=': '<>',
  '#': '<>',
  '<': '<',
  '>': '>',
  '=': '=',
};

/**
 * Tells `if (a < b)` from `if (a) < b`. No expression contains a relation, so one inside the first parentheses shows
 * that they enclose the comparison.
 */
function seesBracketedComparison(scanner: Scanner): boolean {
  if (!scanner.sees('(')) return false;
  let depth = 0;
  for (const [token] of scanner.code.slice(scanner.cursor).matchAll(/"[^"]*"|asc\(.\)|[()<>=]/g)) {
    if (token === '(' || token === ')') depth += token === '(' ? 1 : -1;
    else if (token.length === 1) return true;
    if (depth === 0) break;
  }
  return false;
}

/** condition = ( "end" | "more" ) fileNumber | expression relation expression | "(" condition ")" */
function condition(scanner: Scanner): Condition {
  if (seesBracketedComparison(scanner)) {
    scanner.require('bracketedConditions', scanner.here, 'misplaced-comparison');
    return bracketed(scanner, () => condition(scanner));
  }
  if (scanner.sees(/(end|more)#/y))
    return { kind: scanner.takeOneOf(['end', 'more']) ?? 'end', file: fileNumber(scanner) };
  const left = expression(scanner);
  const { at } = scanner;
  const spelling = scanner.takeOneOf(Object.keys(RELATIONS));
  if (!spelling) {
    if (!scanner.sees('then')) explainName(scanner);
    scanner.fail('invalid-comparison', 'Relational operator required', 'compare with =, <>, <, <=, > or >=');
  }
  const [relation, sign] = [RELATIONS[spelling], scanner.since(at)];
  if (spelling !== relation)
    scanner.require(/[#¬]/.test(spelling) ? 'notEqualSigns' : 'reversedRelations', sign, 'invalid-comparison');
  if (scanner.sees('='))
    scanner.fail('invalid-comparison', 'Invalid operator', 'equality is a single =', { at, end: scanner.at + 1 });
  const right = expression(scanner);
  if (typeOf(left) !== typeOf(right))
    scanner.fail(
      'type-mismatch',
      'Mixed string and numeric expression',
      'compare a number with a number, or a string with a string',
      sign,
    );
  if (typeOf(left) === 'string')
    scanner.require(relation === '=' || relation === '<>' ? 'strings' : 'stringOrder', sign, 'type-mismatch');
  return { kind: 'compare', relation, left, right };
}

/** on = expression ( "goto" | "then" | "gosub" ) line { "," line } */
export function parseOn(scanner: Scanner): StatementBody {
  const selector = numeric(scanner);
  const { at } = scanner;
  const word =
    ['goto', 'then', 'gosub'].find((each) => scanner.keyword(each)) ??
    scanner.fail('incomplete-statement', '"goto" required', 'write: on x goto 100, 200');
  if (word !== 'goto') scanner.require(word === 'then' ? 'onThen' : 'onGosub', scanner.since(at));
  return { kind: 'on', selector, targets: scanner.list(() => lineReference(scanner)), isCall: word === 'gosub' };
}
