import type { Span } from '../../../../source/span.js';
import type { Builtin } from '../../shared/syntax/builtins.js';
import type {
  Call,
  DeferredError,
  Element,
  Expression,
  Fields,
  IoAction,
  Name,
  Reference,
  Scalar,
  Suffix,
  TypeConstraint,
} from '../../shared/syntax/tree.js';
import type { ListingLine } from './tokens.js';

/** A line number that a statement names. */
export interface LineTarget extends Span {
  readonly line: number;
}

export interface Datum {
  readonly text: string;
  /** The number that it starts with, or 0. */
  readonly value: number;
  readonly isNumber: boolean;
  readonly isText: boolean;
}

export type Action =
  | Fields<'remark' | 'else' | 'wend' | 'end' | 'stop' | 'clear'>
  /** Stands after the last line. */
  | Fields<'endOfText'>
  /** `keyword` is the one that it starts with. */
  | Fields<'invalid', { deferredError: DeferredError; keyword: string }>
  | Fields<'let', { target: Reference; value: Expression }>
  | Fields<'justify', { target: Reference; value: Expression; toRight: boolean }>
  | Fields<'overwrite', { target: Reference; from: Expression; count?: Expression; value: Expression }>
  | Fields<'swap', { targets: Reference[] }>
  /** `otherwise` is how many statements further on its ELSE branch starts, or the next line. */
  | { readonly kind: 'if'; readonly condition: Expression; otherwise: number }
  | Fields<'goto' | 'gosub' | 'onError', { target: LineTarget }>
  /** ON KEY(n) GOSUB and its kin. `event` is an `Event`. */
  | Fields<'onEvent', { event: number; argument?: Expression; target: LineTarget }>
  | Fields<'return' | 'restore' | 'run', { target?: LineTarget }>
  | Fields<'resume', { target?: LineTarget; skips: boolean }>
  /** Its `deferredError` follows the targets, and is met only if none of them is chosen. */
  | Fields<
      'on',
      { value: Expression; targets: (LineTarget | undefined)[]; isCall: boolean; deferredError?: DeferredError }
    >
  | Fields<'for', { variable: Scalar; start: Expression; limit: Expression; step?: Expression }>
  | Fields<'next', { variable?: Scalar }>
  | Fields<'while', { condition: Expression }>
  | Fields<'dim', { arrays: Element[] }>
  | Fields<'erase', { arrays: Name[] }>
  | Fields<'option', { base: number }>
  | Fields<'deftype', { suffix: Suffix; letters: string }>
  | Fields<'def', { name: Name; parameters: Name[]; body: Expression }>
  /** Only CHAIN reads it, and so meets its `deferredError`. */
  | Fields<'common', { scalars: Name[]; arrays: Name[]; deferredError?: DeferredError }>
  | Fields<'data', { items: Datum[] }>
  | Fields<'read', { targets: Reference[] }>
  | IoAction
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
    readonly constraints: readonly TypeConstraint[];
  };

/** The line numbers that a statement names. */
export function targetsOf(statement: Statement): LineTarget[] {
  if (statement.kind === 'on') return statement.targets.flatMap((target) => target ?? []);
  const target = 'target' in statement && statement.target;
  const zeroIsNone = statement.kind === 'onError' || statement.kind === 'onEvent';
  return target && 'line' in target && (!zeroIsNone || target.line > 0) ? [target] : [];
}

export const emptiesStack = ({ kind }: Statement): boolean => kind === 'run' || kind === 'clear';
