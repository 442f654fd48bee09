/** The syntax trees of expressions, and of the statements for printing, files, the screen and graphics. */
import type { GwError } from '../../../../../runtime/abi/microsoft/errors.js';
import type { Relation } from '../../../../lowering/arithmetic.js';
import type { Code } from '../../../../source/codes.js';
import type { Span } from '../../../../source/span.js';
import type { Builtin } from './builtins.js';
import type { Literal } from './numbers.js';

/**
 * An error that the compiler finds in a statement, but that the original would meet only on running it. The compiler
 * warns of it, and a run that reaches it raises `error`.
 */
export interface DeferredError extends Span {
  readonly error: GwError;
  readonly code: Code;
  readonly message: string;
  readonly hint?: string;
  /** The name of the feature, if the error is that basjit lacks something which the original has. */
  readonly feature?: string;
  /** The constraints on what was parsed before the error. The original would have met a type mismatch there first. */
  readonly constraints?: readonly TypeConstraint[];
}

export type Suffix = '%' | '!' | '#' | '$';

/** A name in capitals, with its suffix if it was written with one. */
export interface Name extends Span {
  readonly name: string;
}

export type Operator = '+' | '-' | '*' | '/' | '^' | '\\' | 'MOD' | 'AND' | 'OR' | 'XOR' | 'EQV' | 'IMP' | Relation;

export type Scalar = Name & { readonly kind: 'variable' };
export type Element = Name & { readonly kind: 'element'; readonly subscripts: Expression[] };
export type Reference = Scalar | Element;
/** A call of a function that DEF FN defines. The name is without its FN. */
export type Call = Name & { readonly kind: 'call'; readonly args: Expression[] };

export type Expression = Span &
  (
    | ({ readonly kind: 'number' } & Literal)
    | { readonly kind: 'string'; readonly value: string }
    | Reference
    | Call
    | { readonly kind: 'builtin'; readonly name: Builtin; readonly args: Expression[] }
    | { readonly kind: 'negate' | 'not'; readonly operand: Expression }
    | { readonly kind: 'binary'; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
    | { readonly kind: 'invalid'; readonly deferredError: DeferredError }
    /**
     * A poll that the compiler inserts. It asks whether an event is due or, with `starts`, for its handler's number.
     */
    | { readonly kind: 'event'; readonly starts: boolean }
  );

export type PrintItem =
  { readonly kind: 'value' | 'tab' | 'spaces'; readonly value: Expression } | { readonly kind: 'zone' };

/**
 * A command is a statement that only uses its arguments, any of which may be left out. A name with a `(` is the
 * graphics form of its keyword.
 */
export type Command = SystemCommand | ScreenCommand | GraphicCommand;

export type SystemCommand =
  | 'CHDIR'
  | 'CLOSE'
  | 'DATE$'
  | 'DEF USR'
  | 'ERROR'
  | 'FILES'
  | 'GET'
  | 'KILL'
  | 'LOCK'
  | 'MKDIR'
  | 'NAME'
  | 'OPEN'
  | 'PUT'
  | 'RANDOMIZE'
  | 'RMDIR'
  | 'TIME$'
  | 'TROFF'
  | 'TRON'
  | 'UNLOCK'
  | 'WIDTH #'
  | 'WIDTH LPRINT'
  /** A statement for hardware that is not there, such as OUT or MOTOR. */
  | 'noOp';

export type ScreenCommand =
  | 'BEEP'
  | 'BLOAD'
  | 'BSAVE'
  | 'CLS'
  | 'COLOR'
  | 'DEF SEG'
  | 'KEY'
  | 'KEY LIST'
  | 'KEY ON'
  | 'LOCATE'
  | 'PALETTE'
  | 'PALETTE USING'
  | 'PCOPY'
  | 'PLAY'
  | 'POKE'
  | 'SCREEN'
  | 'SOUND'
  | 'VIEW PRINT'
  | 'WIDTH'
  /** ON, OFF or STOP for an event. */
  | 'switchEvent';

/** A point takes three of these commands' arguments: whether it is a STEP, and its two coordinates. */
export type GraphicCommand = 'CIRCLE' | 'DRAW' | 'GET (' | 'LINE' | 'PAINT' | 'PSET' | 'PUT (' | 'VIEW' | 'WINDOW';

/** One member of a tagged union for each of the kinds, with the other fields in common. */
export type Fields<Kind, Rest = unknown> = Kind extends string ? Readonly<{ kind: Kind } & Rest> : never;

export type IoAction =
  | Fields<
      'print',
      {
        device?: Expression | 'printer';
        items: PrintItem[];
        format?: Expression;
        used: Expression[];
        endsLine: boolean;
      }
    >
  | Fields<'write', { file?: Expression; values: Expression[] }>
  | Fields<
      'input',
      { file?: Expression; prompt: string; keepsLine: boolean; isWholeLine: boolean; targets: Reference[] }
    >
  | Fields<'field', { file: Expression; fields: { width: Expression; target: Reference }[] }>
  /** `array` is passed to the command as raw bytes, from its first element or from the one that is named. */
  | Fields<'command', { name: Command; args: (Expression | undefined)[]; array?: Reference }>;

/**
 * Says that an expression must be a number, a string, or of the same kind as another expression. The parser cannot
 * check that, since the type of a name depends on DEFSTR and its kin.
 */
export interface TypeConstraint {
  readonly expression: Expression;
  readonly wanted: 'number' | 'string' | Expression;
}

export const command = (name: Command, ...args: (Expression | undefined)[]): IoAction & { kind: 'command' } => ({
  kind: 'command',
  name,
  args,
});

/** The value of a constant, which may be negated. Undefined for any other expression. */
export function constantOf(expression: Expression | undefined): number | undefined {
  if (expression?.kind === 'number') return expression.value;
  return expression?.kind === 'negate' && expression.operand.kind === 'number' ? -expression.operand.value : undefined;
}

/** The operands of a chain of additions and subtractions. */
export const termsOf = (sum: Expression): Expression[] =>
  sum.kind === 'binary' && (sum.operator === '+' || sum.operator === '-')
    ? [...termsOf(sum.left), ...termsOf(sum.right)]
    : [sum];
