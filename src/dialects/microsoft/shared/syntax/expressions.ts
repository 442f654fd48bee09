import { MAX_EXPRESSION_HEIGHT, MAX_EXPRESSION_NESTING } from '../../../../../runtime/abi/limits.js';
import { Rank } from '../../../../../runtime/abi/microsoft/layouts.js';
import { type Builtin, formsOf, isBuiltin, LACKING_FUNCTIONS } from './builtins.js';
import type { Literal } from './numbers.js';
import type { Scanner } from './parser.js';
import type { Token } from './token.js';
import type { Call, Expression, Operator, Reference, Scalar } from './tree.js';

/** Loosest first. All group to the left. */
const LEVELS = ['IMP', 'EQV', 'XOR', 'OR', 'AND', 'NOT', '= <> < <= > >=', '+ -', 'MOD', '\\', '* /', 'negate', '^'];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(' ').map((each) => [each, index + 1] as const)),
);
const precedenceOf = (operator: string): number => PRECEDENCE.get(operator) ?? 0;

export const isRelation = (operator: string): boolean => precedenceOf(operator) === precedenceOf('=');

export const expression = (scanner: Scanner): Expression => above(scanner, 0);
export const numeric = (scanner: Scanner): Expression => scanner.demand(expression(scanner), 'number');
export const textual = (scanner: Scanner): Expression => scanner.demand(expression(scanner), 'string');

/** A file's number, whose # may be left out. */
export function fileNumber(scanner: Scanner): Expression {
  scanner.accept('#');
  return numeric(scanner);
}

/** expression = operand {operator operand}, with only the operators that bind tighter than `level` */
function above(scanner: Scanner, level: number): Expression {
  if (++scanner.nesting > MAX_EXPRESSION_NESTING) tooComplex(scanner);
  let left = operand(scanner);
  for (let found; (found = operatorAt(scanner)) && precedenceOf(found.operator) > level;) {
    const { operator, length } = found;
    scanner.index += length;
    const right = above(scanner, precedenceOf(operator));
    if (operator === '+' || isRelation(operator)) scanner.demand(right, left);
    else for (const side of [left, right]) scanner.demand(side, 'number');
    left = { kind: 'binary', operator, left, right, ...scanner.since(left) };
    // A tree is no higher than it has tokens.
    if (scanner.index > MAX_EXPRESSION_HEIGHT && heightOf(left) > MAX_EXPRESSION_HEIGHT) tooComplex(scanner);
  }
  scanner.nesting--;
  return left;
}

const heights = new WeakMap<Expression, number>();

function heightOf(node: Expression): number {
  if (!heights.has(node))
    heights.set(node, 1 + partsOf(node).reduce((highest, part) => Math.max(highest, heightOf(part)), 0));
  return heights.get(node) as number;
}

function partsOf(node: Expression): Expression[] {
  if (node.kind === 'binary') return [node.left, node.right];
  if (node.kind === 'element') return node.subscripts;
  return 'args' in node ? node.args : 'operand' in node ? [node.operand] : [];
}

const tooComplex = (scanner: Scanner): never =>
  scanner.failWith('outOfMemory', 'too-complex', 'Out of memory: the expression is too complex');

/** The two signs of a relation may come in either order, and apart. */
function operatorAt(scanner: Scanner): { operator: Operator; length: number } | undefined {
  const [first, second] = [scanner.peek(), scanner.peek(1)];
  if (isRelation(first) && isRelation(second) && first !== second) {
    const operator = ['<>', '<=', '>='].find((each) => each.includes(first) && each.includes(second)) as Operator;
    return { operator, length: 2 };
  }
  return first !== 'NOT' && PRECEDENCE.has(first) ? { operator: first as Operator, length: 1 } : undefined;
}

/** operand = constant | reference | FN name [arguments] | builtin [arguments] | ( expression ) | (+ | - | NOT) expression */
function operand(scanner: Scanner): Expression {
  const { token } = scanner;
  const { kind, text, at, end } = token;
  if (kind === 'name') return reference(scanner);
  if (scanner.isAtEnd) scanner.failWith('missingOperand', 'incomplete-statement', 'Missing operand');
  if (kind === 'number' && token.rank === Rank.integer && token.value === Infinity)
    scanner.failWith('overflow', 'invalid-constant', 'Overflow: the constant has more than 16 bits');
  if (scanner.peek() === 'VARPTR' && scanner.peek(1) === '$') return macroName(scanner);
  if (LACKING_FUNCTIONS.has(text) && kind === 'word') scanner.lack(text, token);
  if (kind === 'word' && !isBuiltin(text) && !['+', '-', 'NOT', '(', 'FN'].includes(text))
    scanner.fail('a value is expected', 'invalid-expression');
  scanner.take();
  if (kind === 'number') return { kind, value: (token as Literal).value, rank: (token as Literal).rank, at, end };
  if (kind === 'string') return { kind, value: text, at, end };
  if (isBuiltin(text)) return builtin(scanner, text, token);
  if (text === 'FN') return call(scanner, token);
  if (text === '+') return above(scanner, precedenceOf('negate'));
  if (text === '(') {
    const inner = expression(scanner);
    scanner.expect(')', 'unclosed-parenthesis');
    return inner;
  }
  // A minus leaves a string as it is.
  if (text === '-') return { kind: 'negate', operand: above(scanner, precedenceOf('negate')), ...scanner.since(token) };
  const inner = scanner.demand(above(scanner, precedenceOf(text)), 'number');
  return { kind: 'not', operand: inner, ...scanner.since(token) };
}

export function scalar(scanner: Scanner): Scalar {
  const variable: Scalar = { kind: 'variable', ...scanner.name() };
  scanner.uses.push(variable);
  return variable;
}

const MAX_RANK = 255;

/** reference = name [( subscripts )], with brackets of either shape */
export function reference(scanner: Scanner): Reference {
  if (!['(', '['].includes(scanner.peek(1))) return scalar(scanner);
  const name = scanner.name();
  scanner.take();
  const subscripts = scanner.list(() => numeric(scanner));
  if (subscripts.length > MAX_RANK) tooComplex(scanner);
  if (!scanner.accept(']')) scanner.expect(')', 'unclosed-parenthesis');
  const element: Reference = { kind: 'element', ...name, subscripts, ...scanner.since(name) };
  scanner.uses.push(element);
  return element;
}

export const stringVariable = (scanner: Scanner): Reference => scanner.demand(reference(scanner), 'string');

/** Up to `limit` numbers, of which any may be left out. */
export function optionalNumbers(scanner: Scanner, limit: number): (Expression | undefined)[] {
  const args: (Expression | undefined)[] = [];
  do args.push(scanner.isAtEnd || scanner.peek() === ',' ? undefined : numeric(scanner));
  while (args.length < limit && scanner.accept(','));
  return args;
}

/** An array, by its bare name or by an element. */
export const array = (scanner: Scanner): Reference =>
  scanner.demand(
    ['(', '['].includes(scanner.peek(1)) ? reference(scanner) : { kind: 'variable', ...scanner.name() },
    'number',
  );

function argumentList(scanner: Scanner, parse: () => Expression): Expression[] {
  if (!scanner.accept('(')) return [];
  const args = scanner.list(parse);
  scanner.expect(')', 'unclosed-parenthesis');
  return args;
}

function call(scanner: Scanner, first: Token): Call {
  const { name } = scanner.name();
  const args = argumentList(scanner, () => expression(scanner));
  const made: Call = { kind: 'call', name, args, ...scanner.since(first) };
  scanner.uses.push(made);
  return made;
}

/** The argument that is a file's number, and may have a #. */
const FILE_ARGUMENTS: Partial<Record<Builtin, number>> = { INPUT$: 1, EOF: 0, LOC: 0, LOF: 0 };

function builtin(scanner: Scanner, name: Builtin, first: Token): Expression {
  const forms = formsOf(name);
  // Most functions of one argument look at it only after the closing bracket. The others check each number as they read it.
  const checksEarly = name === 'PLAY' || forms.some(({ length }) => length > 1);
  let count = 0;
  const argument = (): Expression => {
    const at = count++;
    if (FILE_ARGUMENTS[name] === at) scanner.accept('#');
    const letters = forms.map((form) => form.charAt(at)).join('');
    return checksEarly && /^n+$/.test(letters) ? numeric(scanner) : expression(scanner);
  };
  const args = forms.some(Boolean) ? argumentList(scanner, argument) : [];
  const form = forms.find(({ length }) => length === args.length);
  if (form === undefined) {
    const counts = forms.map(({ length }) => length).join(' or ');
    const cause = `${name} takes ${counts} argument${counts === '1' ? '' : 's'}`;
    scanner.fail(cause, 'builtin-arguments', undefined, scanner.since(first));
  }
  args.forEach((arg, at) => form[at] !== 'a' && scanner.demand(arg, form[at] === 's' ? 'string' : 'number'));
  scanner.builtins.push(name);
  return { kind: 'builtin', name, args, ...scanner.since(first) };
}

/** VARPTR$(reference), which is of use only in the strings of DRAW and PLAY. It gives what they take for the same: `A(2);` */
function macroName(scanner: Scanner): Expression {
  const first = scanner.take();
  scanner.take();
  scanner.expect('(');
  const named = reference(scanner);
  scanner.expect(')', 'unclosed-parenthesis');
  const span = scanner.since(first);
  const text = (value: string): Expression => ({ kind: 'string', value, ...span });
  const subscripts = (named.kind === 'element' ? named.subscripts : []).flatMap((subscript, axis): Expression[] => [
    text(axis === 0 ? '(' : ','),
    { kind: 'builtin', name: 'STR$', args: [{ kind: 'builtin', name: 'CINT', args: [subscript], ...span }], ...span },
  ]);
  return [text(named.name), ...subscripts, text(subscripts.length > 0 ? ');' : ';')].reduce((left, right) => ({
    kind: 'binary',
    operator: '+',
    left,
    right,
    ...span,
  }));
}
