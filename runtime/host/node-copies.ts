/** Keeps copies of work that would otherwise be lost, such as an unsaved program, in the user's state folder. */
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { join, parse, resolve } from 'node:path';
import { replaceFile } from './node-replace-file.js';

const DAY = 24 * 60 * 60 * 1000;
/** A copy is kept for `days`. When the folder is full the oldest copies go sooner, but none before `leastDays`. */
export const COPY_LIMITS = { days: 90, leastDays: 7, count: 5000, bytes: 256 * 2 ** 20 };

const DIGEST_LENGTH = 12;
/** The name of a copy. One that ends in a number is a temporary file that a killed run has left. */
const COPY_NAME = new RegExp(`-[0-9a-f]{${DIGEST_LENGTH}}(\\.[^.]*)?(\\.\\d+)?$`);

function copiesFolder(): string {
  const { BASJIT_STATE_DIR, XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  // On Windows, LOCALAPPDATA\basjit is the cache, which may be deleted at any time.
  const usual = LOCALAPPDATA ? join(LOCALAPPDATA, 'basjit-state') : join(homedir(), '.local', 'state', 'basjit');
  return resolve(BASJIT_STATE_DIR || (XDG_STATE_HOME ? join(XDG_STATE_HOME, 'basjit') : usual), 'copies');
}

/**
 * Saves a copy and returns its path, or throws. The name has a digest of the contents, so a script that is run again
 * adds no second copy.
 */
export function keepCopy(original: string, contents: Uint8Array): string {
  const folder = copiesFolder();
  const { name, ext } = parse(original);
  const digest = createHash('sha256').update(contents).digest('hex').slice(0, DIGEST_LENGTH);
  const path = join(folder, `${name.slice(0, 40)}-${digest}${ext.slice(0, 10)}`.replace(/[^\p{L}\p{N}.-]/gu, '_'));
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!fs.existsSync(path)) makeRoom(folder, contents.length);
  replaceFile(path, contents, { mode: 0o600 });
  return path;
}

const UNANNOUNCED = 'unannounced';

/** Records a copy that was made when no user was there to be told of it. */
export function announceLater(copy: string): void {
  fs.appendFileSync(join(copiesFolder(), UNANNOUNCED), `${copy}\n`);
}

/** Returns the copies that `announceLater` has recorded, and forgets them. */
export function takeUnannounced(): string[] {
  const list = join(copiesFolder(), UNANNOUNCED);
  try {
    const copies = new Set(fs.readFileSync(list, 'utf8').split('\n'));
    fs.rmSync(list);
    return [...copies].filter((copy) => fs.existsSync(copy));
  } catch {
    return [];
  }
}

function makeRoom(folder: string, needed: number): void {
  const copies = fs
    .readdirSync(folder)
    .filter((name) => COPY_NAME.test(name))
    .flatMap((name) => {
      const stats = fs.lstatSync(join(folder, name), { throwIfNoEntry: false });
      return stats?.isFile() ? { name, size: stats.size, days: (Date.now() - stats.mtimeMs) / DAY } : [];
    });
  let [count, bytes] = [copies.length + 1, copies.reduce((sum, { size }) => sum + size, needed)];
  const isFull = (): boolean => count > COPY_LIMITS.count || bytes > COPY_LIMITS.bytes;
  for (const { name, size, days } of copies.sort((a, b) => b.days - a.days)) {
    if (days < (isFull() ? COPY_LIMITS.leastDays : COPY_LIMITS.days)) break;
    fs.rmSync(join(folder, name), { force: true });
    [count, bytes] = [count - 1, bytes - size];
  }
  if (isFull()) throw new Error(`${folder} is full of recent copies`);
}
