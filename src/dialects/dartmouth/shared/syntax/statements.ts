/**
 * Parses one statement. `PARSERS` leads from each keyword to its function, such as `parseFor`, which is called with the
 * keyword already taken. The grammar rule above a function therefore starts after the keyword.
 */
import { nearMatch } from '../../../../source/spelling.js';
import { parseCall, parseData, parseDef, parseDim, parseOption, parseSub, parseTime } from './declarations.js';
import {
  explainOverrun,
  expression,
  fileNumber,
  filePrefix,
  numeric,
  refuseOddCharacter,
  target,
  typed,
} from './expressions.js';
import { parseFetch } from './fetch.js';
import { type Keyword, KEYWORDS } from './forms.js';
import {
  parseFile,
  parseInput,
  parseLinput,
  parsePrint,
  parseRead,
  parseReset,
  parseRestore,
  parseWrite,
} from './io.js';
import { lineReference, parseIf, parseOn } from './jumps.js';
import { parseMat } from './matrices.js';
import { arrayName, explainName, FUNCTION_NAME, variableName } from './names.js';
import type { Scanner } from './scanner.js';
import { type StatementBody, type Reference, typeOf, typeOfName, type VariableReference } from './tree.js';

const LONGEST_FIRST = KEYWORDS.toSorted((a, b) => b.length - a.length);
/** Matches an assignment without `let`. No keyword has a digit, a `$`, a bracket or `=` for its second character. */
const ASSIGNMENT_START = /[a-z](?![a-z])|fn[a-z]\$?=/y;

/** statement = [ keyword ] …, up to the end of what the scanner holds. */
export function statement(scanner: Scanner): StatementBody {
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

function leftOver(scanner: Scanner, body: StatementBody): never {
  explainOverrun(scanner);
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

const PARSERS: Record<Keyword, (scanner: Scanner) => StatementBody> = {
  rem: () => ({ kind: 'remark' }),
  let: parseLet,
  if: parseIf,
  goto: (scanner) => ({ kind: 'goto', target: lineReference(scanner) }),
  gosub: (scanner) => ({ kind: 'gosub', target: lineReference(scanner) }),
  on: parseOn,
  return: () => ({ kind: 'return' }),
  for: parseFor,
  next: (scanner) => ({ kind: 'next', variable: controlVariable(scanner) }),
  stop: () => ({ kind: 'stop' }),
  end: () => ({ kind: 'end' }),
  def: parseDef,
  fnend: () => ({ kind: 'fnend' }),
  dim: parseDim,
  option: parseOption,
  data: parseData,
  time: parseTime,
  sub: parseSub,
  subend: () => ({ kind: 'subend' }),
  call: parseCall,
  mat: parseMat,
  print: parsePrint,
  input: parseInput,
  linput: parseLinput,
  read: parseRead,
  write: parseWrite,
  restore: parseRestore,
  reset: parseReset,
  file: parseFile,
  scratch: (scanner) => ({ kind: 'scratch', file: fileNumber(scanner) }),
  margin: (scanner) => ({ kind: 'margin', file: filePrefix(scanner), width: numeric(scanner) }),
  setdigits: (scanner) => ({ kind: 'setdigits', count: numeric(scanner) }),
  randomize: () => ({ kind: 'randomize' }),
  random: () => ({ kind: 'randomize' }),
  change: parseChange,
  fetch: parseFetch,
};

/** let = target { "," target } "=" { target "=" } expression */
function parseLet(scanner: Scanner): StatementBody {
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

/** Takes the `b =` of `a = b = 0`. If no `=` follows, it backtracks, since `b` starts the value. */
function furtherTarget(scanner: Scanner): Reference | undefined {
  const { cursor } = scanner;
  if (!scanner.code.includes('=', cursor) || !(scanner.sees(ASSIGNMENT_START) || scanner.sees(FUNCTION_NAME)))
    return undefined;
  const candidate = target(scanner);
  if (scanner.take('=')) return candidate;
  scanner.cursor = cursor;
  return undefined;
}

/** for = variable "=" expression "to" expression [ "step" expression ] */
function parseFor(scanner: Scanner): StatementBody {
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
function parseChange(scanner: Scanner): StatementBody {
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
