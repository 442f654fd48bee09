/**
 * Linear forms: which constant and which multiples of other values add up to an i32? Two addresses with the same terms
 * are a known distance apart, however they were written:
 *
 *     A(I+1)   8·i + 1008
 *     A(I-1)   8·i + 992      16 bytes lower
 *
 * A form is exact modulo 2^32, as i32 arithmetic is, so an address can also be rebuilt from it. Scalar replacement
 * compares addresses so, address sharing rebuilds them, and store sinking looks at their terms.
 *
 * Unlike `affine.ts`, this knows nothing of loops or counters. Whatever it cannot take apart, such as a load or
 * `I * N`, is simply a term, so every value has a form. But a form does not say how a value moves from one iteration to
 * the next.
 */
import type { Builder } from '../ir/builder.js';
import type { Value } from '../ir/ir.js';

/** `constant` plus each of the `terms` times its factor. */
export interface LinearForm {
  readonly terms: Map<Value, number>;
  constant: number;
}

const MAX_DEPTH = 8;

/** `isAtom` says which values to keep as terms, even if they could be taken apart. */
export function linearForm(root: Value, isAtom: (value: Value) => boolean): LinearForm {
  const form: LinearForm = { terms: new Map(), constant: 0 };
  addMultiple(form, root, 1, isAtom);
  return form;
}

/** The form of the address of a load or a store, with its offset. */
export function linearAddress({ args, number }: Value, isAtom: (value: Value) => boolean): LinearForm {
  const form = linearForm(args[0], isAtom);
  form.constant = (form.constant + number) | 0;
  return form;
}

/** Adds `factor` times `value` to a form. */
export function addMultiple(
  form: LinearForm,
  value: Value,
  factor: number,
  isAtom: (value: Value) => boolean,
  depth = MAX_DEPTH,
): void {
  const { op, args } = value;
  const opens = depth > 0 && !isAtom(value);
  if (op === 'const') {
    form.constant = (form.constant + Math.imul(value.number, factor)) | 0;
  } else if (opens && (op === 'add' || op === 'sub')) {
    addMultiple(form, args[0], factor, isAtom, depth - 1);
    addMultiple(form, args[1], op === 'add' ? factor : -factor | 0, isAtom, depth - 1);
  } else if (opens && (op === 'mul' || op === 'shl') && args[1].op === 'const') {
    addMultiple(
      form,
      args[0],
      Math.imul(factor, op === 'mul' ? args[1].number : 1 << args[1].number),
      isAtom,
      depth - 1,
    );
  } else {
    form.terms.set(value, ((form.terms.get(value) ?? 0) + factor) | 0);
  }
}

/** `to` less `from`, or NaN unless that is a constant. */
export function constantDistance(from: LinearForm, to: LinearForm): number {
  const isParallel =
    to.terms.size === from.terms.size && [...from.terms].every(([term, factor]) => to.terms.get(term) === factor);
  return isParallel ? (to.constant - from.constant) | 0 : NaN;
}

/** Builds `start` plus the terms, in their order. */
export function sumOf(builder: Builder, terms: [Value, number][], start: Value): Value {
  return terms.reduce((sum, [value, factor]) => builder.op('add', sum, builder.op('mul', value, factor)), start);
}
