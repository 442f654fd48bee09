import type { RunOptions } from '../../runtime/api/types.js';
import type { Diagnostic } from '../source/diagnostic.js';

export type Dialect = 'multics' | 'bas' | 'beysik' | 'ecma55';

/** How a source is read. */
export interface SourceOptions {
  /** The name that diagnostics give. Its extension may tell the dialect. */
  readonly file?: string;
  /** By default, the name and the text decide. */
  readonly dialect?: Dialect;
  /** Whether the manual's syntax and limits are enforced. */
  readonly strict?: boolean;
  /** Multics extended precision. */
  readonly extended?: boolean;
  /** True by default. The results are the same without. */
  readonly optimize?: boolean;
}

export interface CompileOptions extends SourceOptions {
  /** The sources that `call` may name, such as `solver.basic`. Those that it does name are linked in. */
  readonly files?: RunOptions['files'];
  /** Whether a `call` that is not linked goes to the `subs` of a run. The module then needs `basjit/runtime`. */
  readonly externalCalls?: boolean;
}

export interface Compiled {
  /** Undefined if there is an error. */
  readonly module: Uint8Array<ArrayBuffer> | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** The dialect that was taken, or that fitted best. Undefined if the source is not a listing at all. */
  readonly dialect: Dialect | undefined;
}
