import type { Files } from '../../runtime/host/system.js';
import type { SourceFinder } from '../dialects/front-end.js';
import { firstSource } from '../source/find.js';
import { digestOf } from './cache.js';

/** One search for a file that a program calls, and a digest of what it found. */
export interface Lookup {
  readonly paths: readonly string[];
  readonly found: string;
}

const summaryOf = (found: ReturnType<SourceFinder>): string =>
  found && 'contents' in found ? digestOf(JSON.stringify(found.file), found.contents).toString('hex') : '';

/** Finds files as a run would, and adds each search to `lookups`. */
export const recordingFinder =
  (files: Files, lookups: Lookup[]): SourceFinder =>
  (paths) => {
    const found = firstSource(files, paths);
    lookups.push({ paths, found: summaryOf(found) });
    return found;
  };

/** Whether each search would find the same again, so that a module made of those files is still right. */
export const areCurrent = (files: Files, lookups: readonly Lookup[] = []): boolean =>
  lookups.every(({ paths, found }) => summaryOf(firstSource(files, paths)) === found);
