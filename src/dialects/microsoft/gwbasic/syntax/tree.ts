/**
 * GW-BASIC's statements. A program is a flat list of them, with no nesting: the branches of an IF follow it in the
 * list, and a FOR is not tied to its NEXT until the flow is analysed.
 */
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

/** An item of a DATA statement. `isNumber` and `isText` say whether READ accepts it for each kind of variable. */
export interface Datum {
  readonly text: string;
  /** The number that the text starts with, or 0. */
  readonly value: number;
  readonly isNumber: boolean;
  readonly isText: boolean;
}

/** What a statement does. A `Statement` adds where it is and what it uses. */
export type Action =
  | Fields<'remark' | 'else' | 'wend' | 'end' | 'stop' | 'clear'>
  /** The compiler adds this after the last line, and after a direct line. */
  | Fields<'endOfText'>
  /** A statement that did not parse. `keyword` is the one that it starts with. */
  | Fields<'invalid', { deferredError: DeferredError; keyword: string }>
  | Fields<'let', { target: Reference; value: Expression }>
  /** LSET and RSET. */
  | Fields<'justify', { target: Reference; value: Expression; toRight: boolean }>
  /** MID$(…) = value. */
  | Fields<'overwrite', { target: Reference; from: Expression; count?: Expression; value: Expression }>
  | Fields<'swap', { targets: Reference[] }>
  /** `otherwise` is the distance, in statements, to the ELSE branch or else to the next line. */
  | { readonly kind: 'if'; readonly condition: Expression; otherwise: number }
  | Fields<'goto' | 'gosub' | 'onError', { target: LineTarget }>
  /** ON KEY(n) GOSUB and its kin. `event` is an `Event`. */
  | Fields<'onEvent', { event: number; argument?: Expression; target: LineTarget }>
  | Fields<'return' | 'restore' | 'run', { target?: LineTarget }>
  /** `skips` is for RESUME NEXT. */
  | Fields<'resume', { target?: LineTarget; skips: boolean }>
  /** ON … GOTO and ON … GOSUB. A `deferredError` lies after the targets, and is raised only if none is chosen. */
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
  /** DEFINT, DEFSNG, DEFDBL and DEFSTR. */
  | Fields<'deftype', { suffix: Suffix; letters: string }>
  | Fields<'def', { name: Name; parameters: Name[]; body: Expression }>
  /** COMMON does nothing when it is executed. Only CHAIN reads it, and so raises its `deferredError`. */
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
    /** Whether no colon separates the statement from the one before, as after THEN. */
    readonly isJoined: boolean;
    /** Whether its line was read with keywords inside words, as in `FORI=1TO9`. */
    readonly isCrunched?: boolean;
    /** The variables, elements and calls of user functions in the statement. */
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

/** Whether a statement forgets all pending GOSUBs and active loops. */
export const emptiesStack = ({ kind }: Statement): boolean => kind === 'run' || kind === 'clear';
