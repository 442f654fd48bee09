/**
 * Confines a program to the folders that it has been given. Every path is resolved to a real location before it is
 * checked.
 */
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { Errno } from '../abi/wasi.js';
import { LockHolder } from './locks.js';
import { openFile, realLocation, statusOf, withSystemErrors } from './node-files.js';
import { FolderLockTable } from './node-locks.js';
import { type Files, SystemError } from './system.js';

/** Real files, but only those in a sandbox. Relative names start from `base`. */
export function sandboxedFiles(sandbox: Sandbox, base = '.'): Files {
  const allowed = (location: string): string => {
    if (!sandbox.allows(location)) throw new SystemError(Errno.notCapable);
    return location;
  };
  const locate = (path: string): string =>
    allowed(realLocation(isAbsolute(path) ? path : `${resolve(base)}${sep}${path}`));
  // Removing, renaming or making an entry changes its folder, so the folder must be allowed too.
  const entry = (path: string): string => {
    if (['.', '..', ''].includes(basename(path))) throw new SystemError(Errno.notCapable);
    return allowed(join(locate(dirname(path)), basename(path)));
  };
  const unlockedEntry = (path: string): string => {
    const location = entry(path);
    if (new FolderLockTable(location).others().length > 0) throw new SystemError(Errno.busy);
    return location;
  };
  return {
    list: (folder) =>
      withSystemErrors(() =>
        fs
          .readdirSync(locate(folder), { withFileTypes: true })
          .map((each) => ({ name: each.name, isFolder: each.isDirectory() })),
      ),
    isNamed: (folder) => withSystemErrors(() => sandbox.isNamed(locate(folder))),
    remove: (path) => withSystemErrors(() => fs.unlinkSync(unlockedEntry(path))),
    rename: (from, to) => withSystemErrors(() => fs.renameSync(unlockedEntry(from), entry(to))),
    makeFolder: (path) =>
      withSystemErrors(() => {
        const location = entry(path);
        fs.mkdirSync(location);
        sandbox.addMadeFolder(location);
      }),
    removeFolder: (path) => withSystemErrors(() => fs.rmdirSync(entry(path))),
    status: (path) => withSystemErrors(() => statusOf(fs.lstatSync(locate(path), { bigint: true }))),
    open: (path, mode) =>
      withSystemErrors(() => {
        const location = locate(path);
        return openFile(location, mode, new LockHolder(new FolderLockTable(location)));
      }),
  };
}

/** The names that lead from `root` down to `location`, or undefined if that is not at or under it. */
function wayDown(root: string, location: string): string[] | undefined {
  const way = relative(root, location);
  const names = way === '' ? [] : way.split(sep);
  return names[0] === '..' || isAbsolute(way) ? undefined : names;
}

/** Where a path leads once every `..` and symbolic link is followed. */
export const locationOf = (path: string): string => realLocation(resolve(path));

function holdsHome(root: string): boolean {
  try {
    return homedir() !== '' && wayDown(root, locationOf(homedir())) !== undefined;
  } catch {
    // A user need not have a home folder.
    return false;
  }
}

interface ImpliedFolder {
  readonly root: string;
  readonly isShallow: boolean;
}

/**
 * Decides which locations, with no link in them, a program may use.
 *
 * The program may use everything under a folder that the user has `named`, as with `--dir`. A folder is only `implied`
 * if the run starts there or the program lies there, and may hold much that is not meant for the program. So hidden
 * names in it are refused, and so are its subfolders if it is the home folder or above that.
 */
export class Sandbox {
  private readonly named: string[];
  private readonly implied: ImpliedFolder[];

  constructor(named: readonly string[], implied: readonly string[] = []) {
    this.named = named.map(locationOf);
    this.implied = implied.map(locationOf).map((root) => ({ root, isShallow: holdsHome(root) }));
  }

  isNamed(location: string): boolean {
    return this.named.some((root) => wayDown(root, location));
  }

  allows(location: string): boolean {
    return this.isNamed(location) || this.implied.some((folder) => reaches(folder, location));
  }

  /** A folder that the run has made holds nothing of the user's, even in the home folder. */
  addMadeFolder(location: string): void {
    if (!this.allows(location)) this.implied.push({ root: location, isShallow: false });
  }
}

function reaches({ root, isShallow }: ImpliedFolder, location: string): boolean {
  const names = wayDown(root, location);
  if (!names || names.some((name) => name.startsWith('.'))) return false;
  if (names.length === 0 || !isShallow) return true;
  return names.length === 1 && !fs.lstatSync(location, { throwIfNoEntry: false })?.isDirectory();
}
