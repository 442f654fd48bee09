/**
 * The syntax tree of Unix bas, and the walks over it. Every value is a double, and a function is the number of a line.
 */
import type { Operator, Relation } from '../../lowering/arithmetic.js';
import type { SourceLine } from '../../source/diagnostic.js';
import type { Span } from '../../source/span.js';

/** A variable or, with subscripts, an element. The name is cut to four characters, and the span is that of the name. */
export interface Cell extends Span {
  readonly kind: 'cell';
  readonly name: string;
  readonly subscripts: Expression[];
}

export type Expression =
  | Cell
  /** A number has a span, since it may be a reference to a line. */
  | ({ readonly kind: 'number'; readonly value: number } & Span)
  | { readonly kind: 'negate'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: Operator | '&' | '|';
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'compare'; readonly operands: Expression[]; readonly relations: Relation[] }
  | { readonly kind: 'assign'; readonly target: Cell; readonly value: Expression }
  | { readonly kind: 'call'; readonly callee: Expression; readonly args: Expression[] };

export type Statement =
  | { readonly kind: 'empty' | 'next' | 'else' | 'fi' | 'run' | 'done' | 'erase' | 'dump' }
  | { readonly kind: 'expression' | 'goto'; readonly value: Expression }
  | { readonly kind: 'return'; readonly value?: Expression }
  | { readonly kind: 'print' | 'prompt' | 'display'; readonly items: (Expression | string)[] }
  | { readonly kind: 'list' | 'save' | 'draw'; readonly operands: Expression[] }
  /** Without a `body`, an `if` or a `for` opens a block. */
  | { readonly kind: 'if'; readonly condition: Expression; readonly body?: Statement }
  | {
      readonly kind: 'for';
      readonly counter: Cell;
      readonly start: Expression;
      readonly limit: Expression;
      readonly body?: Statement;
    };

export interface Line {
  /** `DIRECT_LINE` for an immediate statement. */
  readonly number: number;
  /** Empty for an immediate statement. */
  readonly numberSpan: Span;
  readonly source: SourceLine;
  readonly statement: Statement;
}

/**
 * The built-in functions. Each name is an ordinary variable, which starts as -1 for the first here, -2 for the second,
 * and so on. Calling that number calls the function. Programs can see the numbers, so the order matters.
 */
export const BUILTINS = ['arg', 'exp', 'log', 'sin', 'cos', 'atn', 'rnd', 'expr', 'int', 'abs', 'sqr'] as const;
export type Builtin = (typeof BUILTINS)[number];
/** The initial value of a built-in's name, which is negative, or 0 for any other name. */
export const builtinValue = (name: string): number => -1 - (BUILTINS as readonly string[]).indexOf(name);

/** A node and all the statements and expressions inside it. */
export function nodesIn(
  node: Statement | Expression,
  found: (Statement | Expression)[] = [],
): (Statement | Expression)[] {
  found.push(node);
  for (const key in node) {
    const part: unknown = node[key as keyof typeof node];
    if (typeof part !== 'object' || !part) continue;
    if (!Array.isArray(part)) nodesIn(part as Statement, found);
    else for (const item of part as (Expression | string)[]) if (typeof item === 'object') nodesIn(item, found);
  }
  return found;
}

/** All the nodes of the lines. */
export function nodesOf(lines: readonly Line[]): (Statement | Expression)[] {
  const found: (Statement | Expression)[] = [];
  for (const { statement } of lines) nodesIn(statement, found);
  return found;
}

/** The variables and elements that the nodes assign to. */
export const targetsIn = (nodes: readonly (Statement | Expression)[]): Cell[] =>
  nodes
    .filter((node) => node.kind === 'assign' || node.kind === 'for')
    .map((node) => (node.kind === 'assign' ? node.target : node.counter));

/** The scalar variables that the nodes assign to. */
export function assignedIn(nodes: readonly (Statement | Expression)[]): Cell[] {
  return targetsIn(nodes).filter(({ subscripts }) => subscripts.length === 0);
}

/** For each scalar that the nodes assign a number or a built-in's name to, the last such value. */
export function constantsIn(nodes: readonly (Statement | Expression)[]): Map<string, number> {
  const constants = new Map<string, number>();
  for (const node of nodes) {
    if (node.kind !== 'assign' || node.target.subscripts.length > 0) continue;
    const { target, value } = node;
    if (value.kind === 'number') constants.set(target.name, value.value);
    if (value.kind === 'cell' && builtinValue(value.name) < 0) constants.set(target.name, builtinValue(value.name));
  }
  return constants;
}
