import { lstatSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { realLocation } from './node-files.js';

/** The names that lead from `root` down to `location`, or undefined if that is not at or under it. */
function wayDown(root: string, location: string): string[] | undefined {
  const way = relative(root, location);
  const names = way === '' ? [] : way.split(sep);
  return names[0] === '..' || isAbsolute(way) ? undefined : names;
}

const locationOf = (path: string): string => realLocation(resolve(path));

function holdsHome(root: string): boolean {
  try {
    return homedir() !== '' && wayDown(root, locationOf(homedir())) !== undefined;
  } catch {
    // A user need not have one.
    return false;
  }
}

interface ImpliedFolder {
  readonly root: string;
  readonly isShallow: boolean;
}

/**
 * Which locations, with no link in them, a program may use. It has all that is under what the user has `named`. A folder
 * that is only `implied`, by where the run starts or the program lies, may hold much that is not meant for it. So it has
 * no hidden name there, and from the home folder upwards no subfolder.
 */
export class Sandbox {
  private readonly named: string[];
  private readonly implied: ImpliedFolder[];

  constructor(named: readonly string[], implied: readonly string[]) {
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
  return names.length === 1 && !lstatSync(location, { throwIfNoEntry: false })?.isDirectory();
}
