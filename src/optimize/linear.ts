import type { Builder } from '../ir/builder.js';
import type { Value } from '../ir/ir.js';

/** An i32 as a constant plus multiples of other values, modulo 2^32. */
export interface Linear {
  readonly terms: Map<Value, number>;
  constant: number;
}

const MAX_DEPTH = 8;

/** `isAtom` says which values are not to be taken apart. */
export function linearForm(root: Value, isAtom: (value: Value) => boolean): Linear {
  const form: Linear = { terms: new Map(), constant: 0 };
  const gather = (value: Value, factor: number, depth: number): void => {
    const { op, args } = value;
    const opens = depth > 0 && !isAtom(value);
    if (op === 'const') {
      form.constant = (form.constant + Math.imul(value.number, factor)) | 0;
    } else if (opens && (op === 'add' || op === 'sub')) {
      gather(args[0], factor, depth - 1);
      gather(args[1], op === 'add' ? factor : -factor | 0, depth - 1);
    } else if (opens && (op === 'mul' || op === 'shl') && args[1].op === 'const') {
      gather(args[0], Math.imul(factor, op === 'mul' ? args[1].number : 1 << args[1].number), depth - 1);
    } else {
      form.terms.set(value, ((form.terms.get(value) ?? 0) + factor) | 0);
    }
  };
  gather(root, 1, MAX_DEPTH);
  return form;
}

export function sumOf(builder: Builder, terms: [Value, number][], start: Value): Value {
  return terms.reduce((sum, [value, factor]) => builder.op('add', sum, builder.op('mul', value, factor)), start);
}
