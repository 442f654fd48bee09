/** The syntax tree of the Dartmouth dialects. A program is a flat list of statements: `for` and `next` are separate. */
import type { Operator, Relation } from '../../../../lowering/arithmetic.js';
import type { SourceLine } from '../../../../source/diagnostic.js';
import type { Span } from '../../../../source/span.js';
import type { BuiltinName } from './builtins.js';

export type ValueType = 'number' | 'string';

/** Names are in lower case, with their `$`. */
export interface Name extends Span {
  readonly name: string;
}

/** A name that subscripts or arguments may follow. Its span includes them, and `nameEnd` is where the name ends. */
interface Applied extends Name {
  readonly nameEnd: number;
}

export interface VariableReference extends Name {
  readonly kind: 'variable';
}
export interface ElementReference extends Applied {
  readonly kind: 'element';
  readonly subscripts: Expression[];
}
export interface FunctionCall extends Applied {
  readonly kind: 'function';
  readonly args: Expression[];
}
export interface BuiltinCall extends Applied {
  readonly kind: 'builtin';
  readonly name: BuiltinName;
  readonly args: Expression[];
}

/** Something that can be assigned to. A function's own name counts as a `variable` where its body assigns to it. */
export type Reference = VariableReference | ElementReference;

type Nameless =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'negate' | 'group'; readonly operand: Expression }
  | { readonly kind: 'arithmetic'; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'concatenate'; readonly left: Expression; readonly right: Expression };

export type Expression = Reference | FunctionCall | BuiltinCall | (Nameless & Span);

export interface LineReference extends Span {
  readonly line: number;
}

export type PrintItem =
  { readonly kind: ',' | ';' } | { readonly kind: 'value' | 'tab' | 'spc'; readonly value: Expression };

/** An array in a `mat` statement, perhaps with new bounds. */
export interface ArrayReference extends Name {
  readonly bounds?: Expression[];
}

export type MatrixValue =
  | { readonly kind: 'con' | 'zer' | 'idn' | 'nul$'; readonly bounds?: Expression[] }
  | { readonly kind: 'copy' | 'trn' | 'inv'; readonly source: Name }
  | { readonly kind: 'scale'; readonly factor: Expression; readonly source: Name }
  | { readonly kind: '+' | '-' | '*'; readonly left: Name; readonly right: Name };

export type Parameter =
  | ({ readonly kind: 'scalar' | 'function' } & Name)
  | ({ readonly kind: 'array'; readonly rank: number } & Name)
  | ({ readonly kind: 'file'; readonly number: number } & Name);

export type Argument =
  | { readonly kind: 'value' | 'file'; readonly value: Expression }
  | ({ readonly kind: 'array'; readonly rank: number } & Name)
  | ({ readonly kind: 'function' } & Name);

export interface Datum {
  /** Absent if the datum cannot be read as a number. */
  readonly number?: number;
  /** Absent if the datum cannot be read as a string. */
  readonly text?: string;
}

export type Condition =
  | { readonly kind: 'compare'; readonly relation: Relation; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'end' | 'more'; readonly file: Expression };

interface WithFile {
  readonly file?: Expression;
}

/** The fields of each kind of statement. */
interface Bodies {
  remark: object;
  let: { targets: Reference[]; value: Expression };
  if: { condition: Condition; target: LineReference };
  goto: { target: LineReference };
  gosub: { target: LineReference };
  on: { selector: Expression; targets: LineReference[]; isCall: boolean };
  return: object;
  for: { variable: VariableReference; start: Expression; limit: Expression; step?: Expression };
  next: { variable: VariableReference };
  stop: object;
  end: object;
  /** Without a `body`, the statements up to `fnend` are the body. */
  def: { name: Name; parameters: Name[]; locals: Name[]; body?: Expression };
  fnend: object;
  dim: { arrays: (Name & { bounds: number[] })[] };
  option: { base: number };
  data: { items: Datum[] };
  read: WithFile & { targets: Reference[] };
  restore: { position?: Expression };
  /** A string among the items is a prompt. */
  input: WithFile & { items: (Reference | string)[]; keepsRest: boolean };
  linput: WithFile & { targets: Reference[] };
  print: WithFile & { items: PrintItem[] };
  printUsing: WithFile & { format: Expression; values: Expression[]; staysOnLine: boolean };
  margin: WithFile & { width: Expression };
  setdigits: { count: Expression };
  randomize: object;
  time: { seconds: number };
  file: { file: Expression; name: Expression };
  resetFile: { file: Expression; position?: Expression };
  scratch: { file: Expression };
  write: { file: Expression; values: Expression[] };
  changeToString: { vector: Name; target: Reference; bits?: Expression };
  changeToVector: { value: Expression; vector: Name; bits?: Expression };
  call: { name: Expression; args: Argument[] };
  sub: { name: Name; parameters: Parameter[] };
  subend: object;
  /** The product of two vectors is a number, so the target may be a variable or an element as well as an array. */
  mat: { target: Reference; value: MatrixValue };
  matRead: WithFile & { arrays: ArrayReference[] };
  matInput: WithFile & { arrays: ArrayReference[]; keepsRest: boolean };
  matLinput: WithFile & { arrays: ArrayReference[] };
  matPrint: WithFile & { arrays: (Name & { separator?: ',' | ';' })[] };
  matPrintUsing: WithFile & { format: Expression; arrays: Name[] };
  matWrite: { file: Expression; arrays: Name[] };
  fetch: { book: string; removed?: [LineReference, LineReference]; entry?: LineReference };
}

export type StatementKind = keyof Bodies;
/** A statement without its position in the source. */
export type StatementBody<K extends StatementKind = StatementKind> = {
  [Each in K]: { readonly kind: Each } & Readonly<Bodies[Each]>;
}[K];
export type Statement<K extends StatementKind = StatementKind> = StatementBody<K> &
  Span & {
    readonly source: SourceLine;
    readonly line: number;
  };

/** The name alone, without any subscripts or arguments. */
export const spanOfName = ({ at, end, nameEnd = end }: Name & Partial<Applied>): Span => ({ at, end: nameEnd });

export const typeOfName = (name: string): ValueType => (name.endsWith('$') ? 'string' : 'number');

export function typeOf(expression: Expression): ValueType {
  if (expression.kind === 'group') return typeOf(expression.operand);
  if ('name' in expression) return typeOfName(expression.name);
  return expression.kind === 'string' || expression.kind === 'concatenate' ? 'string' : 'number';
}

const EXPRESSION_KINDS = new Set([
  'variable',
  'element',
  'function',
  'builtin',
  'number',
  'string',
  'negate',
  'group',
  'arithmetic',
  'concatenate',
]);

/** Every expression in a statement or an expression, those inside others included. */
export function expressionsIn(node: object, found: Expression[] = []): Expression[] {
  if (Array.isArray(node)) {
    for (const part of node as unknown[]) if (typeof part === 'object' && part) expressionsIn(part, found);
    return found;
  }
  const { kind, args } = node as { kind?: string; args?: unknown };
  // A function's name as an argument or a parameter has the kind of a call, but no arguments.
  if (kind && EXPRESSION_KINDS.has(kind) && (kind !== 'function' || args)) found.push(node as Expression);
  if (kind === 'data') return found;
  for (const key in node) {
    const part: unknown = node[key as keyof object];
    if (typeof part === 'object' && part) expressionsIn(part, found);
  }
  return found;
}

/** The arrays on the right of a `mat` assignment. */
export const operandsOf = (value: MatrixValue): Name[] =>
  'left' in value ? [value.left, value.right] : 'source' in value ? [value.source] : [];

export const isReference = (expression: Expression): expression is Reference =>
  expression.kind === 'variable' || expression.kind === 'element';

export function jumpsOf(statement: Statement): LineReference[] {
  if (statement.kind === 'on') return statement.targets;
  return statement.kind === 'if' || statement.kind === 'goto' || statement.kind === 'gosub' ? [statement.target] : [];
}

/** The variables and elements that a statement gives values to. */
export function targetsOf(statement: Statement): Reference[] {
  switch (statement.kind) {
    case 'let':
    case 'read':
    case 'linput':
      return statement.targets;
    case 'input':
      return statement.items.filter((item) => typeof item !== 'string');
    case 'for':
    case 'next':
      return [statement.variable];
    case 'changeToString':
    case 'mat':
      return [statement.target];
    default:
      return [];
  }
}
