import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Errno } from '../abi/wasi.js';
import { keepCopy } from '../host/node-copies.js';
import { inTier, stoppably } from '../host/node-engine.js';
import { replaceFile } from '../host/node-replace-file.js';
import { Sandbox, sandboxedFiles } from '../host/node-sandbox.js';
import { SystemError } from '../host/system.js';
import type { Platform } from './platform.js';

/** `inTier` ends by switching the baseline tier on, which would undo the embedder's choice. */
const isAlwaysOptimizing = process.execArgv.some((flag) => /^--no-?liftoff$/.test(flag));

export const nodePlatform: Platform = {
  hasNodeStack: true,
  realFiles(directories) {
    const missing = directories.find((path) => !statSync(path, { throwIfNoEntry: false })?.isDirectory());
    if (missing !== undefined) throw new TypeError(`"${missing}", in the option "directories", is not a folder`);
    const roots = directories.map((path) => resolve(path));
    const files = sandboxedFiles(new Sandbox(roots), roots[0]);
    return {
      ...files,
      keepCopy,
      replace(path, text) {
        const location = resolve(roots[0], path);
        try {
          files.open(location, { access: 'both' }).close();
        } catch (error) {
          if (!(error instanceof SystemError && error.errno === Errno.noEntry))
            throw new Error('the program may not write there', { cause: error });
        }
        replaceFile(location, text);
      },
    };
  },
  execute<T>(action: () => T, seconds: number | undefined) {
    const limited = (): T | 'timeUp' =>
      seconds === undefined ? action() : (stoppably(action, { seconds, onInterrupt: false }) as T | 'timeUp');
    return isAlwaysOptimizing ? limited() : inTier('optimizing', limited);
  },
};
