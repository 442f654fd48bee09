import * as fs from 'node:fs';
import { resolve } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { realLocation } from './node-files.js';
import { writeFiltered } from './node-terminal.js';

/**
 * Replaces the file that `name` leads to, and keeps its mode and owner. write-file-atomic renames a finished temporary
 * file over it, so whatever happens to the process, the file afterwards is the old one or the new one, whole. Another
 * user's file is the exception: see `overwrite`.
 */
export function replaceFile(
  name: string,
  contents: Uint8Array | string,
  options: Pick<writeFileAtomic.Options, 'mode' | 'fsync'> = {},
): void {
  const path = resolve(name);
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  // A device or a pipe has no contents to keep, and must not be replaced by a file.
  if (existing && !existing.isFile()) return writeFiltered(path, contents, 'w');
  // A rename needs permission only from the folder, so the file's own permission is checked here.
  if (existing) fs.accessSync(path, fs.constants.W_OK);
  if (existing && (existing.mode & 0o222) === 0) throw new Error('permission denied');
  if (existing && !canGiveFileTo(existing)) return overwrite(path, Buffer.from(contents), existing.size);
  // The library's own write ignores a short count, and on a full disk would rename half a file over the whole one.
  const tmpfileCreated = (draft: string): void => fs.writeFileSync(draft, contents);
  writeFileAtomic.sync(realLocation(path), '', { ...options, tmpfileCreated });
}

/** Whether a file that this process makes can be given that owner and group. */
function canGiveFileTo({ uid, gid }: fs.Stats): boolean {
  const user = process.geteuid?.();
  return !user || (uid === user && (process.getgroups?.() ?? []).includes(gid));
}

/**
 * Writes a file in place, which is the only way for another user's file to stay theirs. The file is grown first, so
 * that a full disk leaves it as it was.
 */
function overwrite(path: string, bytes: Buffer, oldSize: number): void {
  try {
    fs.appendFileSync(path, bytes.subarray(oldSize));
  } catch (error) {
    fs.truncateSync(path, oldSize);
    throw error;
  }
  fs.writeFileSync(path, bytes, { flag: 'r+' });
  fs.truncateSync(path, bytes.length);
}
