/** Declares the module of constants that `npm run build` writes. */
import type { DialectName } from './dialects.js';

export declare const version: string;
/** A digest of the compiled code. */
export declare const buildId: string;

/** Copied from the list of dialects, so that a run from the cache need not load any dialect. */
export declare const dialectNames: readonly DialectName[];
export declare const sourceExtensions: readonly string[];
