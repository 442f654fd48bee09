import type { GwError } from '../../../../../runtime/abi/microsoft/errors.js';
import type { Relation } from '../../../../lowering/arithmetic.js';
import type { Code } from '../../../../source/codes.js';
import type { Span } from '../../../../source/span.js';
import type { Builtin } from './builtins.js';
import type { Literal } from './numbers.js';
import type { ListingLine } from '../../gwbasic/syntax/tokens.js';

/** What is wrong with a statement. It is a warning to the compiler, and this `error` to a run that reaches it. */
export interface Flaw extends Span {
  readonly error: GwError;
  readonly code: Code;
  readonly message: string;
  readonly hint?: string;
  /** For what the original has and basjit lacks, its name. */
  readonly feature?: string;
  /** Those of what was read before it. The original would have met a mismatch there first. */
  readonly demands?: readonly Demand[];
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
    | { readonly kind: 'flaw'; readonly flaw: Flaw }
    /** No text has this. It asks whether an event is due, or for the number of the subroutine that it then starts. */
    | { readonly kind: 'event'; readonly starts: boolean }
  );

/** A line number that a statement names. */
export interface Target extends Span {
  readonly line: number;
}

export type PrintItem =
  { readonly kind: 'value' | 'tab' | 'spaces'; readonly value: Expression } | { readonly kind: 'zone' };

/** Statements that do no more than use their arguments, of which any may be left out. */
export type Command = PlainCommand | ScreenCommand | GraphicCommand;

export type PlainCommand =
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
  | 'idle';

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
  | 'switch';

/** A point among their arguments is three: whether it is a STEP, and its coordinates. */
export type GraphicCommand = 'CIRCLE' | 'DRAW' | 'GET (' | 'LINE' | 'PAINT' | 'PSET' | 'PUT (' | 'VIEW' | 'WINDOW';

export interface Datum {
  readonly text: string;
  /** The number that it starts with, or 0. */
  readonly value: number;
  readonly isNumber: boolean;
  readonly isText: boolean;
}

type Fields<Kind, Rest = unknown> = Kind extends string ? Readonly<{ kind: Kind } & Rest> : never;

export type Action =
  | Fields<'remark' | 'else' | 'wend' | 'end' | 'stop' | 'clear'>
  /** Stands after the last line. */
  | Fields<'beyond'>
  /** `keyword` is the one that it starts with. */
  | Fields<'flaw', { flaw: Flaw; keyword: string }>
  | Fields<'let', { target: Reference; value: Expression }>
  | Fields<'justify', { target: Reference; value: Expression; toRight: boolean }>
  | Fields<'overwrite', { target: Reference; from: Expression; count?: Expression; value: Expression }>
  | Fields<'swap', { targets: Reference[] }>
  /** `otherwise` is how many statements further on its ELSE branch starts, or the next line. */
  | { readonly kind: 'if'; readonly condition: Expression; otherwise: number }
  | Fields<'goto' | 'gosub' | 'onError', { target: Target }>
  /** ON KEY(n) GOSUB and its kin. `event` is an `Event`. */
  | Fields<'onEvent', { event: number; argument?: Expression; target: Target }>
  | Fields<'return' | 'restore' | 'run', { target?: Target }>
  | Fields<'resume', { target?: Target; skips: boolean }>
  /** Its `flaw` follows the targets, and is met only if none of them is chosen. */
  | Fields<'on', { value: Expression; targets: (Target | undefined)[]; isCall: boolean; flaw?: Flaw }>
  | Fields<'for', { variable: Scalar; start: Expression; limit: Expression; step?: Expression }>
  | Fields<'next', { variable?: Scalar }>
  | Fields<'while', { condition: Expression }>
  | Fields<'dim', { arrays: Element[] }>
  | Fields<'erase', { arrays: Name[] }>
  | Fields<'option', { base: number }>
  | Fields<'deftype', { suffix: Suffix; letters: string }>
  | Fields<'def', { name: Name; parameters: Name[]; body: Expression }>
  /** Only CHAIN reads it, and so meets its `flaw`. */
  | Fields<'common', { scalars: Name[]; arrays: Name[]; flaw?: Flaw }>
  | Fields<'data', { items: Datum[] }>
  | Fields<'read', { targets: Reference[] }>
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
  | Fields<'command', { name: Command; args: (Expression | undefined)[]; array?: Reference }>
  /** CHAIN, and RUN or LOAD of a file. */
  | Fields<
      'chain',
      {
        file: Expression;
        start?: Expression;
        keeps: 'nothing' | 'files' | 'common' | 'all';
        merges: boolean;
        deletes?: readonly [number, number];
      }
    >;

/** That an expression must be a number, a string, or whichever another is. */
export interface Demand {
  readonly expression: Expression;
  readonly wanted: 'number' | 'string' | Expression;
}

export type Statement<Kind extends Action['kind'] = Action['kind']> = Extract<Action, { kind: Kind }> &
  Span & {
    readonly source: ListingLine;
    readonly line: number;
    /** Whether no colon parts it from the one before, as after THEN. */
    readonly isJoined: boolean;
    /** Whether its line was read with keywords inside words. */
    readonly isCrunched?: boolean;
    /** The variables, elements and user functions in it. */
    readonly uses: readonly (Reference | Call)[];
    readonly builtins: readonly Builtin[];
    readonly demands: readonly Demand[];
  };

export const command = (name: Command, ...args: (Expression | undefined)[]): Action & { kind: 'command' } => ({
  kind: 'command',
  name,
  args,
});

/** A constant's value, perhaps negated; undefined for any other expression. */
export function constantOf(expression: Expression | undefined): number | undefined {
  if (expression?.kind === 'number') return expression.value;
  return expression?.kind === 'negate' && expression.operand.kind === 'number' ? -expression.operand.value : undefined;
}

/** The line numbers that a statement names. */
export function targetsOf(statement: Statement): Target[] {
  if (statement.kind === 'on') return statement.targets.flatMap((target) => target ?? []);
  const target = 'target' in statement && statement.target;
  const zeroIsNone = statement.kind === 'onError' || statement.kind === 'onEvent';
  return target && 'line' in target && (!zeroIsNone || target.line > 0) ? [target] : [];
}

export const emptiesStack = ({ kind }: Statement): boolean => kind === 'run' || kind === 'clear';
