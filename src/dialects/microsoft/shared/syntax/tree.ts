import type { GwError } from '../../../../../runtime/abi/microsoft/errors.js';
import type { Relation } from '../../../../lowering/arithmetic.js';
import type { Code } from '../../../../source/codes.js';
import type { Span } from '../../../../source/span.js';
import type { Builtin } from './builtins.js';
import type { Literal } from './numbers.js';

/** What is wrong with a statement. It is a warning to the compiler, and this `error` to a run that reaches it. */
export interface DeferredError extends Span {
  readonly error: GwError;
  readonly code: Code;
  readonly message: string;
  readonly hint?: string;
  /** For what the original has and basjit lacks, its name. */
  readonly feature?: string;
  /** Those of what was read before it. The original would have met a mismatch there first. */
  readonly constraints?: readonly TypeConstraint[];
}

export type Suffix = '%' | '!' | '#' | '$';

/** In capitals, with its suffix if it was written with one. */
export interface Name extends Span {
  readonly name: string;
}

export type Operator = '+' | '-' | '*' | '/' | '^' | '\\' | 'MOD' | 'AND' | 'OR' | 'XOR' | 'EQV' | 'IMP' | Relation;

export type Scalar = Name & { readonly kind: 'variable' };
export type Element = Name & { readonly kind: 'element'; readonly subscripts: Expression[] };
export type Reference = Scalar | Element;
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
    /** No text has this. It asks whether an event is due, or for the number of the subroutine that it then starts. */
    | { readonly kind: 'event'; readonly starts: boolean }
  );

export type PrintItem =
  { readonly kind: 'value' | 'tab' | 'spaces'; readonly value: Expression } | { readonly kind: 'zone' };

/** Statements that do no more than use their arguments, of which any may be left out. */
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
  /** One for hardware that is not there. */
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

/** A point among their arguments is three: whether it is a STEP, and its coordinates. */
export type GraphicCommand = 'CIRCLE' | 'DRAW' | 'GET (' | 'LINE' | 'PAINT' | 'PSET' | 'PUT (' | 'VIEW' | 'WINDOW';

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
  /** `array` is one that it takes as bytes, from its first element or from the one that is named. */
  | Fields<'command', { name: Command; args: (Expression | undefined)[]; array?: Reference }>;

/** That an expression must be a number, a string, or whichever another is. */
export interface TypeConstraint {
  readonly expression: Expression;
  readonly wanted: 'number' | 'string' | Expression;
}

export const command = (name: Command, ...args: (Expression | undefined)[]): IoAction & { kind: 'command' } => ({
  kind: 'command',
  name,
  args,
});

/** A constant's value, perhaps negated; undefined for any other expression. */
export function constantOf(expression: Expression | undefined): number | undefined {
  if (expression?.kind === 'number') return expression.value;
  return expression?.kind === 'negate' && expression.operand.kind === 'number' ? -expression.operand.value : undefined;
}
