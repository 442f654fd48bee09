/** Parses expressions, by precedence climbing. */
import { MAX_EXPRESSION_HEIGHT, MAX_EXPRESSION_NESTING } from '../../../../../runtime/abi/limits.js';
import { Rank } from '../../../../../runtime/abi/microsoft/layouts.js';
import { type Builtin, formsOf, isBuiltin, LACKING_FUNCTIONS } from './builtins.js';
import type { Literal } from './numbers.js';
import type { Parser } from './parser.js';
import type { Token } from './token.js';
import type { Call, Expression, Operator, Reference, Scalar } from './tree.js';

/** The operators by precedence, loosest first. All associate to the left. */
const LEVELS = ['IMP', 'EQV', 'XOR', 'OR', 'AND', 'NOT', '= <> < <= > >=', '+ -', 'MOD', '\\', '* /', 'negate', '^'];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(' ').map((each) => [each, index + 1] as const)),
);
const precedenceOf = (operator: string): number => PRECEDENCE.get(operator) ?? 0;

export const isRelation = (operator: string): boolean => precedenceOf(operator) === precedenceOf('=');

export const expression = (parser: Parser): Expression => binaryExpression(parser, 0);
export const numeric = (parser: Parser): Expression => parser.constrain(expression(parser), 'number');
export const textual = (parser: Parser): Expression => parser.constrain(expression(parser), 'string');

/** A file's number, whose # may be left out. */
export function fileNumber(parser: Parser): Expression {
  parser.accept('#');
  return numeric(parser);
}

/** expression = operand {operator operand}, with only the operators that bind tighter than `level` */
function binaryExpression(parser: Parser, level: number): Expression {
  if (++parser.nesting > MAX_EXPRESSION_NESTING) tooComplex(parser);
  let left = operand(parser);
  for (let found; (found = operatorAt(parser)) && precedenceOf(found.operator) > level;) {
    const { operator, length } = found;
    parser.index += length;
    const right = binaryExpression(parser, precedenceOf(operator));
    if (operator === '+' || isRelation(operator)) parser.constrain(right, left);
    else for (const side of [left, right]) parser.constrain(side, 'number');
    left = { kind: 'binary', operator, left, right, ...parser.since(left) };
    // A tree is no higher than its number of tokens, so a short line needs no measuring.
    if (parser.index > MAX_EXPRESSION_HEIGHT && heightOf(left) > MAX_EXPRESSION_HEIGHT) tooComplex(parser);
  }
  parser.nesting--;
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

const tooComplex = (parser: Parser): never =>
  parser.failWith('outOfMemory', 'too-complex', 'Out of memory: the expression is too complex');

/**
 * The binary operator at the parser's position. A relation's two signs may be apart, and in either order, as in `= <`.
 */
function operatorAt(parser: Parser): { operator: Operator; length: number } | undefined {
  const [first, second] = [parser.peek(), parser.peek(1)];
  if (isRelation(first) && isRelation(second) && first !== second) {
    const operator = ['<>', '<=', '>='].find((each) => each.includes(first) && each.includes(second)) as Operator;
    return { operator, length: 2 };
  }
  return first !== 'NOT' && PRECEDENCE.has(first) ? { operator: first as Operator, length: 1 } : undefined;
}

/**
 * operand = constant | reference | FN name [arguments] | builtin [arguments] | ( expression )
 *         | (+ | - | NOT) expression
 */
function operand(parser: Parser): Expression {
  const { token } = parser;
  const { kind, text, at, end } = token;
  if (kind === 'name') return reference(parser);
  if (parser.isAtEnd) parser.failWith('missingOperand', 'incomplete-statement', 'Missing operand');
  if (kind === 'number' && token.rank === Rank.integer && token.value === Infinity)
    parser.failWith('overflow', 'invalid-constant', 'Overflow: the constant has more than 16 bits');
  if (parser.peek() === 'VARPTR' && parser.peek(1) === '$') return varptrString(parser);
  if (LACKING_FUNCTIONS.has(text) && kind === 'word') parser.lack(text, token);
  if (kind === 'word' && !isBuiltin(text) && !['+', '-', 'NOT', '(', 'FN'].includes(text))
    parser.fail('a value is expected', 'invalid-expression');
  parser.take();
  if (kind === 'number') return { kind, value: (token as Literal).value, rank: (token as Literal).rank, at, end };
  if (kind === 'string') return { kind, value: text, at, end };
  if (isBuiltin(text)) return builtin(parser, text, token);
  if (text === 'FN') return fnCall(parser, token);
  if (text === '+') return binaryExpression(parser, precedenceOf('negate'));
  if (text === '(') {
    const inner = expression(parser);
    parser.expect(')', 'unclosed-parenthesis');
    return inner;
  }
  // A minus leaves a string as it is.
  if (text === '-')
    return { kind: 'negate', operand: binaryExpression(parser, precedenceOf('negate')), ...parser.since(token) };
  const inner = parser.constrain(binaryExpression(parser, precedenceOf(text)), 'number');
  return { kind: 'not', operand: inner, ...parser.since(token) };
}

export function scalar(parser: Parser): Scalar {
  const variable: Scalar = { kind: 'variable', ...parser.name() };
  parser.uses.push(variable);
  return variable;
}

const MAX_RANK = 255;

/** reference = name [( subscripts )], with brackets of either shape */
export function reference(parser: Parser): Reference {
  if (!['(', '['].includes(parser.peek(1))) return scalar(parser);
  const name = parser.name();
  parser.take();
  const subscripts = parser.list(() => numeric(parser));
  if (subscripts.length > MAX_RANK) tooComplex(parser);
  if (!parser.accept(']')) parser.expect(')', 'unclosed-parenthesis');
  const element: Reference = { kind: 'element', ...name, subscripts, ...parser.since(name) };
  parser.uses.push(element);
  return element;
}

export const stringVariable = (parser: Parser): Reference => parser.constrain(reference(parser), 'string');

/** Up to `limit` numbers, of which any may be left out. */
export function optionalNumbers(parser: Parser, limit: number): (Expression | undefined)[] {
  const args: (Expression | undefined)[] = [];
  do args.push(parser.isAtEnd || parser.peek() === ',' ? undefined : numeric(parser));
  while (args.length < limit && parser.accept(','));
  return args;
}

/** An array, by its bare name or by an element. */
export const array = (parser: Parser): Reference =>
  parser.constrain(
    ['(', '['].includes(parser.peek(1)) ? reference(parser) : { kind: 'variable', ...parser.name() },
    'number',
  );

function argumentList(parser: Parser, parse: () => Expression): Expression[] {
  if (!parser.accept('(')) return [];
  const args = parser.list(parse);
  parser.expect(')', 'unclosed-parenthesis');
  return args;
}

/** FN name [( expressions )] */
function fnCall(parser: Parser, first: Token): Call {
  const { name } = parser.name();
  const args = argumentList(parser, () => expression(parser));
  const made: Call = { kind: 'call', name, args, ...parser.since(first) };
  parser.uses.push(made);
  return made;
}

/** The index of the argument that is a file's number, and so may have a #. */
const FILE_ARGUMENTS: Partial<Record<Builtin, number>> = { INPUT$: 1, EOF: 0, LOC: 0, LOF: 0 };

/** builtin [( expressions )], for any function in `BUILTINS` */
function builtin(parser: Parser, name: Builtin, first: Token): Expression {
  const forms = formsOf(name);
  // In the original, most functions of one argument check its type only after the closing bracket. The others check
  // each number as they read it.
  const checksEarly = name === 'PLAY' || forms.some(({ length }) => length > 1);
  let count = 0;
  const argument = (): Expression => {
    const at = count++;
    if (FILE_ARGUMENTS[name] === at) parser.accept('#');
    const letters = forms.map((form) => form.charAt(at)).join('');
    return checksEarly && /^n+$/.test(letters) ? numeric(parser) : expression(parser);
  };
  const args = forms.some(Boolean) ? argumentList(parser, argument) : [];
  const form = forms.find(({ length }) => length === args.length);
  if (form === undefined) {
    const counts = forms.map(({ length }) => length).join(' or ');
    const cause = `${name} takes ${counts} argument${counts === '1' ? '' : 's'}`;
    parser.fail(cause, 'builtin-arguments', undefined, parser.since(first));
  }
  args.forEach((arg, at) => form[at] !== 'a' && parser.constrain(arg, form[at] === 's' ? 'string' : 'number'));
  parser.builtins.push(name);
  return { kind: 'builtin', name, args, ...parser.since(first) };
}

/**
 * VARPTR$(reference), which is of use only in the strings of DRAW and PLAY. It becomes an expression for the text that
 * names the variable there: `VARPTR$(A(2))` is like `"A(2);"`.
 */
function varptrString(parser: Parser): Expression {
  const first = parser.take();
  parser.take();
  parser.expect('(');
  const named = reference(parser);
  parser.expect(')', 'unclosed-parenthesis');
  const span = parser.since(first);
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
