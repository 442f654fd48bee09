import type { Builder } from '../ir/builder.js';
import type { Value } from '../ir/ir.js';

/** An i32 as a constant plus multiples of other values, modulo 2^32. */
export interface LinearForm {
  readonly terms: Map<Value, number>;
  constant: number;
}

const MAX_DEPTH = 8;

/** `isAtom` says which values are not to be taken apart. */
export function linearForm(root: Value, isAtom: (value: Value) => boolean): LinearForm {
  const form: LinearForm = { terms: new Map(), constant: 0 };
  addMultiple(form, root, 1, isAtom);
  return form;
}

/** The address of a load or a store, with its offset. */
export function linearAddress({ args, number }: Value, isAtom: (value: Value) => boolean): LinearForm {
  const form = linearForm(args[0], isAtom);
  form.constant = (form.constant + number) | 0;
  return form;
}

/** Adds a multiple of `value` to a form. */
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

export function sumOf(builder: Builder, terms: [Value, number][], start: Value): Value {
  return terms.reduce((sum, [value, factor]) => builder.op('add', sum, builder.op('mul', value, factor)), start);
}
