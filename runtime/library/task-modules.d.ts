/** The task modules, in base64, which `npm run build` assembles. See `dartmouth/matrix/tasks.ts`. */

/** The module with every task. */
export declare const simd128: string;
/** A second form of some tasks, for an engine that joins pairs of 128-bit operations into 256-bit ones. */
export declare const simd256: string;
