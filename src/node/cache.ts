/**
 * The cache of compiled modules on disk, which lets a second run of a program skip the compiler.
 *
 * An entry is one file, named by a digest of the source, the options and the build of basjit. It holds:
 *
 *     a SHA-256 digest of its name and of the rest | the length of the JSON | the JSON (`Notes`) | the module
 *
 * A module may also depend on the files that the program calls. So the entry records each search for such a file, and
 * is used only if every search still finds the same.
 */
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { replaceFile } from '../../runtime/host/node-replace-file.js';
import type { Files } from '../../runtime/host/system.js';
import { buildId } from '../driver/build-facts.js';
import type { CacheEntry, CacheSlot, Lookup } from '../driver/platform.js';
import type { Diagnostic } from '../source/diagnostic.js';
import { firstSource } from '../source/find.js';

export const MAX_CACHE_BYTES = 64 * 2 ** 20;
export const MAX_CACHE_ENTRIES = 500;
const DIGEST_BYTES = 32;
/** A name with a number at its end is a temporary file that a killed run has left. */
const ENTRY_NAME = /^[0-9a-f]{64}\.module(\.\d+)?$/;

/** The JSON of an entry's file. A lookup's `found` is a digest here. */
interface Notes {
  readonly diagnostics: readonly Diagnostic[];
  readonly lookups: readonly { readonly paths: readonly string[]; readonly found: string }[];
}

const summaryOf = (found: Lookup['found']): string =>
  found && 'contents' in found ? digestOf(JSON.stringify(found.file), found.contents).toString('hex') : '';

function digestOf(...parts: (Uint8Array | string)[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
}

function cacheFolder(): string {
  const { BASJIT_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return BASJIT_CACHE_DIR || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'basjit');
}

/** Whether only this user can write the file. Code that another user could have written must not be run. */
function isPrivate({ uid, mode }: fs.Stats): boolean {
  return !process.getuid || (uid === process.getuid() && (mode & 0o022) === 0);
}

/** The cache is only there to save time: whatever goes wrong with it, the program is simply compiled. */
function harmlessly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The cache's entry for one source text under one set of options. */
export class FileCacheSlot implements CacheSlot {
  private readonly name: string;

  /** `files` are those in which the program's callees are looked up. */
  constructor(
    source: Uint8Array | string,
    options: object,
    private readonly files: Files,
  ) {
    this.name = `${digestOf(JSON.stringify([buildId, options]), source).toString('hex')}.module`;
  }

  read(): CacheEntry | undefined {
    return harmlessly(() => {
      const path = join(cacheFolder(), this.name);
      const stats = fs.lstatSync(path);
      if (!stats.isFile() || !isPrivate(stats)) return undefined;
      const file = fs.readFileSync(path);
      const body = file.subarray(DIGEST_BYTES);
      if (!digestOf(this.name, body).equals(file.subarray(0, DIGEST_BYTES))) return undefined;
      harmlessly(() => fs.utimesSync(path, new Date(), new Date()));
      const end = 4 + body.readUInt32LE(0);
      const { diagnostics, lookups } = JSON.parse(body.toString('utf8', 4, end)) as Notes;
      const isCurrent = lookups.every(({ paths, found }) => summaryOf(firstSource(this.files, paths)) === found);
      return isCurrent ? { bytes: body.subarray(end), diagnostics } : undefined;
    });
  }

  write({ bytes, diagnostics }: CacheEntry, lookups: readonly Lookup[] = []): void {
    const notes: Notes = {
      diagnostics,
      lookups: lookups.map(({ paths, found }) => ({ paths, found: summaryOf(found) })),
    };
    harmlessly(() => {
      const folder = cacheFolder();
      const json = Buffer.from(JSON.stringify(notes));
      const body = Buffer.concat([Buffer.alloc(4), json, bytes]);
      body.writeUInt32LE(json.length);
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      fs.rmSync(join(folder, this.name), { force: true });
      // A file that a power cut has damaged fails its digest, so the write need not wait for the disk.
      replaceFile(join(folder, this.name), Buffer.concat([digestOf(this.name, body), body]), {
        mode: 0o600,
        fsync: false,
      });
      evict(folder);
    });
  }
}

/** Removes the entries used longest ago, until the rest are within the limits. */
function evict(folder: string): void {
  const paths = fs
    .readdirSync(folder)
    .filter((name) => ENTRY_NAME.test(name))
    .map((name) => join(folder, name));
  const entries = paths.flatMap((path) => harmlessly(() => ({ path, stats: fs.lstatSync(path) })) ?? []);
  let total = 0;
  entries
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)
    .forEach(({ path, stats }, index) => {
      total += stats.size;
      if (total > MAX_CACHE_BYTES || index >= MAX_CACHE_ENTRIES) fs.rmSync(path, { force: true });
    });
}
