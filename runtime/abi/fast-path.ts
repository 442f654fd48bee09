/**
 * The usual case of a library routine, as straight code that a compiler may put in the place of a call. It is safe to run on
 * any arguments. Where its condition `holds`, its `value` is the routine's result, and the routine has no other effect.
 */
export interface FastPath {
  /** The routine's parameters count as the first steps. */
  readonly steps: readonly Step[];
  readonly holds: number;
  readonly value: number;
}

/** A wasm instruction such as `f64.add`, the steps that are its operands, and a constant's value or a load's offset. */
export type Step = readonly [instruction: string, operands: readonly number[], number?: number];
