/** The public types of both entry points. This file imports nothing, so that its declarations stand alone. */

/**
 * An argument of a subprogram: a number, a string, a vector, or a matrix as a list of rows.
 * Subscripts are BASIC's own, so `a[i][j]` is `a(i,j)`, and the `mat` statements pass over row 0 and column 0.
 */
export type Value = number | string | Float64Array | Float64Array[];

/**
 * What BASIC's `call` reaches. It may change its arrays in place. To change a number or a string, it returns a list
 * with the new value in that argument's position.
 */
export type Sub = (...args: never[]) => readonly (Value | undefined)[] | void;

export interface RunOptions {
  /** What `input` reads: all of it, or a function that gives the next line, and undefined at the end. */
  readonly input?: string | Uint8Array | (() => string | undefined);
  /** Takes the output as it comes, which is then not collected in the result. */
  readonly onOutput?: (text: string, stream: 'stdout' | 'stderr') => void;
  /** Whether replies are copied to the output, as a terminal would show them. */
  readonly echo?: boolean;
  /** What `arg$` gives. */
  readonly args?: readonly string[];
  /** The files that exist at the start, by name. They live in memory, and this object is not changed. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /** Real files instead, under these folders only. Relative names start from the first. Node only. */
  readonly directories?: readonly string[];
  /** For each of GW-BASIC's drive letters, a folder among those files, as in `{ B: 'backup', C: '.' }`. */
  readonly drives?: Readonly<Record<string, string>>;
  /** In seconds. Node only. */
  readonly timeLimit?: number;
  /** In bytes. It bounds the program's memory, its in-memory files and its collected output, each apart. */
  readonly memoryLimit?: number;
  /** The functions that `call "name"` reaches, by name. */
  readonly subs?: Readonly<Record<string, Sub>>;
}

export interface Output {
  readonly stdout: string;
  /** Error messages and warnings. */
  readonly stderr: string;
}

export interface RunResult extends Output {
  /** 0 when done, 1 after a run-time error or at a limit, 2 after a compile error. */
  readonly status: number;
  /** The in-memory files at the end. */
  readonly files: Record<string, Uint8Array>;
}

export interface CallResult extends Output {
  /** The arguments as the subprogram left them. An array is the one that was passed, unless its bounds changed. */
  readonly values: Value[];
}

/** The subprograms of a module. */
export interface Library {
  /** Changes the arrays in place. After a fatal error it throws a `BasicError`, and leaves them as they were. */
  call(name: string, ...args: Value[]): CallResult;
  /** The in-memory files as they are now. */
  readonly files: Record<string, Uint8Array>;
}

/** A module that cannot be loaded, or a call that failed. */
export class BasicError extends Error implements Output {
  override readonly name = 'BasicError';
  readonly stdout: string;
  readonly stderr: string;

  constructor(message: string, { stdout, stderr }: Output = { stdout: '', stderr: '' }) {
    super(message);
    this.stdout = stdout;
    this.stderr = stderr;
  }
}
