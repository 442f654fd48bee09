/**
 * The usual case of a library routine, as straight-line code that the optimizer may inline in place of a call. The code
 * is safe to run on any arguments. Where its condition is true, its value is the routine's result, and the routine
 * would have had no other effect.
 */
export interface FastPath {
  /** Steps are numbered after the routine's parameters, which count as the first ones. */
  readonly steps: readonly Step[];
  /** The number of the step that is the condition. `value` is that of the result. */
  readonly holds: number;
  readonly value: number;
}

/** A wasm instruction such as `f64.add`, the steps that are its operands, and a constant's value or a load's offset. */
export type Step = readonly [instruction: string, operands: readonly number[], number?: number];
