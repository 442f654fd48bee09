import { MAX_LINE_NUMBER } from '../../../../runtime/abi/limits.js';
import type { Relation } from '../../../lowering/arithmetic.js';
import { nearMatch } from '../../../source/spelling.js';
import { call, data, def, dim, option, sub, time } from './declarations.js';
import {
  arrayName,
  bracketed,
  explainName,
  expression,
  fileNumber,
  filePrefix,
  FUNCTION_NAME,
  numeric,
  refuseOddCharacter,
  target,
  typed,
  variableName,
} from './expressions.js';
import { type Keyword, KEYWORDS } from './forms.js';
import { mat } from './matrices.js';
import { type Scanner, SyntaxFault } from './scanner.js';
import { input, print, sameTyped, stringTargets } from './transput.js';
import {
  type Body,
  type Condition,
  type LineReference,
  type Reference,
  typeOf,
  typeOfName,
  type VariableReference,
} from './tree.js';

const LONGEST_FIRST = KEYWORDS.toSorted((a, b) => b.length - a.length);
/** No keyword has a digit, a `$`, a bracket or `=` for its second character. */
const ASSIGNMENT_START = /[a-z](?![a-z])|fn[a-z]\$?=/y;

/** statement = [ keyword ] …, up to the end of what the scanner holds. */
export function statement(scanner: Scanner): Body {
  const { at } = scanner;
  if (scanner.isDone) {
    if (scanner.remarkAt === undefined) scanner.require('emptyLines');
    return { kind: 'remark' };
  }
  const keyword = LONGEST_FIRST.find((word) => scanner.keyword(word));
  if (keyword) scanner.require(keyword, scanner.since(at));
  else if (scanner.sees(ASSIGNMENT_START)) scanner.require('optionalLet');
  else unknownStatement(scanner);
  const body = PARSERS[keyword ?? 'let'](scanner);
  if (!scanner.isDone) leftOver(scanner, body);
  return body;
}

function unknownStatement(scanner: Scanner): never {
  const word = /^[a-z]+/.exec(scanner.wordAround(scanner.at))?.[0] ?? '';
  if (scanner.sees(/[a-z0-9]+\$?(\([^=]*\))?=/y) && word.length === scanner.look(/[a-z]+/y)?.length) {
    scanner.fail('invalid-target', `Invalid variable "${word}"`, 'a name is one letter, or a letter and a digit');
  }
  if (scanner.sees(/[^a-z].*=/y))
    scanner.fail('invalid-target', 'Variable required', 'only a variable can be given a value');
  const near = nearMatch(
    word,
    KEYWORDS.filter((keyword) => scanner.allows(keyword)),
  );
  const hint = near ? `did you mean "${near}"?` : 'a statement starts with a keyword such as let, print or if';
  return scanner.fail('unknown-statement', `Invalid statement${word && ` "${word}"`}`, hint);
}

function leftOver(scanner: Scanner, body: Body): never {
  explainName(scanner);
  if (scanner.sees(/[)\]]/y))
    scanner.fail('unopened-parenthesis', 'Parenthesis mismatch', 'this bracket closes nothing');
  if (scanner.sees(/[<>=]/y))
    scanner.fail('misplaced-comparison', 'Comparison not allowed here', 'only "if" can compare');
  refuseOddCharacter(scanner);
  if (scanner.sees(','))
    scanner.fail(
      'misplaced-comma',
      'Comma not allowed here',
      body.kind === 'let' ? 'a number has a decimal point, and no commas' : 'remove it, or add what is to follow it',
    );
  return scanner.fail(
    body.kind === 'next' ? 'invalid-loop-variable' : body.kind === 'read' ? 'invalid-read-list' : 'syntax-error',
    'Incorrect format',
    'the statement should end here, or an operator is missing',
  );
}

const PARSERS: Record<Keyword, (scanner: Scanner) => Body> = {
  rem: () => ({ kind: 'remark' }),
  let: assignment,
  if: conditional,
  goto: (scanner) => ({ kind: 'goto', target: lineReference(scanner) }),
  gosub: (scanner) => ({ kind: 'gosub', target: lineReference(scanner) }),
  on,
  return: () => ({ kind: 'return' }),
  for: loop,
  next: (scanner) => ({ kind: 'next', variable: controlVariable(scanner) }),
  stop: () => ({ kind: 'stop' }),
  end: () => ({ kind: 'end' }),
  def,
  fnend: () => ({ kind: 'fnend' }),
  dim,
  option,
  data,
  time,
  sub,
  subend: () => ({ kind: 'subend' }),
  call,
  mat,
  print,
  input,
  linput: (scanner) => ({ kind: 'linput', file: filePrefix(scanner), targets: stringTargets(scanner) }),
  read: (scanner) => {
    const file = filePrefix(scanner);
    if (!scanner.sees(/[a-z]/y))
      scanner.fail('invalid-read-list', 'Variable required', '"read" takes a list of variables');
    const targets = scanner.list(() => target(scanner));
    return { kind: 'read', file, targets: file ? sameTyped(scanner, targets, typeOf) : targets };
  },
  write: (scanner) => {
    const file = filePrefix(scanner) ?? fileNumber(scanner);
    return {
      kind: 'write',
      file,
      values: sameTyped(
        scanner,
        scanner.list(() => expression(scanner)),
        typeOf,
      ),
    };
  },
  restore: (scanner) => {
    if (scanner.isDone) return { kind: 'restore' };
    scanner.require('restoreNumber');
    return { kind: 'restore', position: numeric(scanner) };
  },
  reset: (scanner) => {
    const file = filePrefix(scanner);
    return file
      ? { kind: 'resetFile', file, position: scanner.isDone ? undefined : numeric(scanner) }
      : { kind: 'restore' };
  },
  file: (scanner) => ({
    kind: 'file',
    file: filePrefix(scanner) ?? fileNumber(scanner),
    name: typed(scanner, 'string'),
  }),
  scratch: (scanner) => ({ kind: 'scratch', file: fileNumber(scanner) }),
  margin: (scanner) => ({ kind: 'margin', file: filePrefix(scanner), width: numeric(scanner) }),
  setdigits: (scanner) => ({ kind: 'setdigits', count: numeric(scanner) }),
  randomize: () => ({ kind: 'randomize' }),
  random: () => ({ kind: 'randomize' }),
  change,
  fetch,
};

/** assignment = target { "," target } "=" { target "=" } expression */
function assignment(scanner: Scanner): Body {
  const targets = [target(scanner)];
  while (scanner.sees(/,[a-z].*=/y)) {
    scanner.require('assignmentList', scanner.here, 'invalid-target');
    scanner.take(',');
    targets.push(target(scanner));
  }
  explainName(scanner);
  scanner.expect(
    '=',
    scanner.isDone ? 'incomplete-statement' : 'invalid-target',
    'an assignment is written: let x = 1',
  );
  for (let next; (next = furtherTarget(scanner));) {
    scanner.require('multipleAssignment', next);
    targets.push(next);
  }
  const value = expression(scanner);
  const odd = targets.find((each) => typeOf(each) !== typeOf(value));
  if (odd)
    scanner.fail(
      'type-mismatch',
      'Mixed string and numeric assignment',
      'a name that ends in $ holds strings, and any other holds numbers',
      odd,
    );
  return { kind: 'let', targets, value };
}

function furtherTarget(scanner: Scanner): Reference | undefined {
  const { cursor } = scanner;
  if (!scanner.code.includes('=', cursor) || !(scanner.sees(ASSIGNMENT_START) || scanner.sees(FUNCTION_NAME)))
    return undefined;
  const candidate = target(scanner);
  if (scanner.take('=')) return candidate;
  scanner.cursor = cursor;
  return undefined;
}

function lineReference(scanner: Scanner): LineReference {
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
  return { line: Number(digits), at, end: scanner.after };
}

/** conditional = condition ( "then" [ "goto" ] | "goto" ) line */
function conditional(scanner: Scanner): Body {
  const isBracketed = seesBracketedComparison(scanner);
  const test = condition(scanner);
  const hasThen = scanner.keyword('then');
  // That is how Unix bas writes it.
  scanner.problems.isSuspect ||= isBracketed && !hasThen;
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

/** No expression has a relation in it, so one inside the first parentheses shows that they enclose a comparison. */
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
function on(scanner: Scanner): Body {
  const selector = numeric(scanner);
  const { at } = scanner;
  const word =
    ['goto', 'then', 'gosub'].find((each) => scanner.keyword(each)) ??
    scanner.fail('incomplete-statement', '"goto" required', 'write: on x goto 100, 200');
  if (word !== 'goto') scanner.require(word === 'then' ? 'onThen' : 'onGosub', scanner.since(at));
  return { kind: 'on', selector, targets: scanner.list(() => lineReference(scanner)), isCall: word === 'gosub' };
}

/** loop = variable "=" expression "to" expression [ "step" expression ] */
function loop(scanner: Scanner): Body {
  const variable = controlVariable(scanner);
  const hint = 'write: for i = 1 to 10';
  explainName(scanner);
  scanner.expect('=', 'incomplete-statement', hint);
  const start = numeric(scanner);
  if (!scanner.sees('to')) explainName(scanner);
  scanner.expect('to', 'incomplete-statement', hint);
  const limit = numeric(scanner);
  return { kind: 'for', variable, start, limit, step: scanner.keyword('step') ? numeric(scanner) : undefined };
}

function controlVariable(scanner: Scanner): VariableReference {
  const variable = scanner.sees(/[a-z]/y) ? variableName(scanner) : undefined;
  if (!variable || typeOfName(variable.name) === 'string' || scanner.sees('('))
    scanner.fail(
      'invalid-loop-variable',
      'Numeric variable required',
      'a loop is counted by a simple variable, as in: next i',
      variable,
    );
  return { kind: 'variable', ...variable };
}

/** change = ( vector "to" target | expression "to" vector ) [ "bit" expression ] */
function change(scanner: Scanner): Body {
  const vector = (): ReturnType<typeof arrayName> => {
    const name = arrayName(scanner);
    if (typeOfName(name.name) === 'string')
      scanner.fail(
        'type-mismatch',
        'Numeric vector required',
        'change goes between a string and a vector of its codes',
        name,
      );
    return name;
  };
  const hint = 'write: change a$ to v, or: change v to a$';
  const bits = (): ReturnType<typeof numeric> | undefined => (scanner.keyword('bit') ? numeric(scanner) : undefined);
  if (scanner.sees(/[a-z]\d?to/y)) {
    const source = vector();
    scanner.expect('to', 'syntax-error', hint);
    const string = target(scanner);
    typed(scanner, 'string', string);
    return { kind: 'changeToString', vector: source, target: string, bits: bits() };
  }
  const value = typed(scanner, 'string');
  scanner.expect('to', 'syntax-error', hint);
  return { kind: 'changeToVector', value, vector: vector(), bits: bits() };
}

/** fetch = [ line "," line ] [ "," ] string [ [ "," ] line ] */
function fetch(scanner: Scanner): Body {
  const hint = "write: FETCH 40,130 'BOOK',40";
  const line = (): LineReference =>
    scanner.sees(/\d/y) ? lineReference(scanner) : scanner.fail('invalid-fetch', 'Line number required', hint);
  let removed: [LineReference, LineReference] | undefined;
  if (!scanner.seesString()) {
    const first = line();
    scanner.expect(',', 'invalid-fetch', hint);
    removed = [first, line()];
    scanner.take(',');
  }
  if (!scanner.seesString()) scanner.fail('invalid-fetch', 'The name of a book is required', hint);
  const book = bookName(scanner);
  const entry = scanner.take(',') || !scanner.isDone ? line() : undefined;
  if (!scanner.isDone) scanner.fail('invalid-fetch', 'Incorrect format', hint);
  return { kind: 'fetch', book, removed, entry };
}

const MAX_BOOK_NAME = 8;

export function bookName(scanner: Scanner): string {
  const { at } = scanner;
  const name = scanner.string();
  if (scanner.language.strict && name.length > MAX_BOOK_NAME)
    throw new SyntaxFault(scanner.since(at), {
      code: 'not-in-manual',
      seenAs: 'invalid-book-name',
      message: `A book's name has at most ${MAX_BOOK_NAME} characters`,
      hint: 'longer ones are accepted without --strict',
    });
  if (!/^[^./\\:\p{Cc}][^/\\:\p{Cc}]{0,99}$/u.test(name))
    scanner.fail(
      'invalid-book-name',
      `'${name.slice(0, 100)}' cannot be a book's name`,
      'use letters and digits',
      scanner.since(at),
    );
  return name;
}
