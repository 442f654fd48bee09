/** Written by `npm run build`. */
import type { DialectName } from './dialects.js';

export declare const version: string;
/** A digest of the compiled code. */
export declare const buildId: string;

/** From the list of dialects, so that a run from the cache need not load any of them. */
export declare const dialectNames: readonly DialectName[];
export declare const sourceExtensions: readonly string[];
