/**
 * How a parameter is bound in one compiled copy of a subprogram. Multics passes everything by reference, and lets any
 * two arguments be the same memory. A copy that allowed for all of that would be slow, so a subprogram is compiled once
 * for each *signature* that its calls have: the list of its parameters' bindings. `lower/calls.ts` chooses them.
 */
import type { Func } from '../../../../ir/ir.js';
import type { Type } from '../../../../ir/types.js';
import type { KnownShape } from './linked-shapes.js';
import { type Parameter, typeOfName } from '../syntax/tree.js';

/** A number that is copied in, and copied out again if the subprogram may assign to it. */
interface ValueBinding {
  readonly kind: 'value';
}

/** A variable or an element in memory, at `offset` from the operand. If `isFixed`, there is no operand. */
export interface ReferenceBinding {
  readonly kind: 'reference';
  readonly aliasClass: string;
  readonly offset: number;
  readonly isFixed: boolean;
}

/** An array. Its descriptor is at `address`, or else is the operand. With no `bounds`, nothing is known of it. */
export interface ArrayBinding extends KnownShape {
  readonly kind: 'array';
  readonly aliasClass: string;
  readonly address?: number;
}

/** A function that needs no frame, and so can be called directly. `signature` stands for its parameter types. */
export interface KnownFunction {
  readonly thunk: Func;
  readonly signature: number;
}

/** Unless the function is known, the operands are its table index, its frame and its signature. */
interface FunctionBinding {
  readonly kind: 'function';
  readonly known?: KnownFunction;
}

/** The operand is the channel. */
interface FileBinding {
  readonly kind: 'file';
}

export type Binding = ValueBinding | ReferenceBinding | ArrayBinding | FunctionBinding | FileBinding;

export interface Signature {
  readonly bindings: readonly Binding[];
  /** Whether an argument is memory that the caller reaches under another alias class: see `Func.hasOwnAliasClasses`. */
  readonly isOpaque: boolean;
}

/** Any two arguments of one type that come from no one knows where may be the same memory, so they share a class. */
export const unknownAliasClass = (name: string): string => (typeOfName(name) === 'string' ? 'arguments$' : 'arguments');

/** The binding that suits any argument. */
export function generalBinding({ kind, name }: Parameter): Binding {
  const aliasClass = unknownAliasClass(name);
  if (kind === 'scalar') return { kind: 'reference', aliasClass, offset: 0, isFixed: false };
  return kind === 'array' ? { kind, aliasClass, isResized: true } : { kind };
}

export function operandTypes(binding: Binding): Type[] {
  switch (binding.kind) {
    case 'value':
      return ['f64'];
    case 'reference':
      return binding.isFixed ? [] : ['i32'];
    case 'array':
      return binding.address === undefined ? ['i32'] : [];
    case 'function':
      return binding.known ? [] : ['i32', 'i32', 'i32'];
    case 'file':
      return ['i32'];
  }
}
