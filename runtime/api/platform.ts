import type { Files } from '../host/system.js';

export interface FileStore extends Files {
  /** Replaces a file whole, or throws an error that says why not. */
  replace(path: string, text: string): void;
  /** Keeps a copy of a real file that is about to be replaced, and returns its path. */
  readonly keepCopy?: (original: string, contents: Uint8Array) => string;
}

/** What the API needs that only some JavaScript hosts have. */
export interface Platform {
  readonly hasNodeStack?: boolean;
  realFiles(directories: readonly string[]): FileStore;
  /** Runs compiled code, for at most `seconds`. */
  execute<T>(action: () => T, seconds: number | undefined): T | 'timeUp';
}

/** The platform that uses only what every browser has. */
export const portablePlatform: Platform = {
  realFiles() {
    throw new TypeError('the option "directories" needs Node: use "files" here');
  },
  execute(action, seconds) {
    if (seconds !== undefined)
      throw new TypeError('the option "timeLimit" needs Node: here, run the program in a Worker and terminate that');
    return action();
  },
};
