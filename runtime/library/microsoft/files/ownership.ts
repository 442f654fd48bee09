/**
 * Keeps a program from destroying the user's files by mistake. One that copies `A:DATA` to `B:DATA` takes them for two
 * files, but if neither letter has a folder they are one. So such a letter may destroy only what this run has made. The
 * list of those files and folders outlasts CHAIN and RUN.
 */
import { driveRefusal } from '../../../abi/microsoft/errors.js';
import { record } from '../../../abi/record.js';
import { FILESTAT } from '../../../abi/wasi.js';
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  i64,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  store,
  unless,
  type View,
  view,
  when,
} from '../../builder/index.js';
import { free } from '../../core/blocks.js';
import { allocateZeroed } from '../../core/heap.js';
import { examinePath } from '../../core/io/paths.js';
import { answer } from '../../core/io/wasi.js';
import { snapshot } from '../../core/text/strings.js';
import { addressAt, literal } from '../../core/text/text.js';
import { refuse } from '../errors.js';
import { isUnmapped } from './drives.js';

/**
 * An entry of the list. A file may have many names, so it is identified by its device and inode. `letters` has a bit
 * for each unmapped drive letter by which it has been opened.
 */
const KNOWN = record({ next: 'i32', device: 'i64', inode: 'i64', isMade: 'i32', letters: 'i32' });
const known = statics({ first: 'i32' });
const entryAt = (link: I32): View<typeof KNOWN.fields> => view(KNOWN, load.i32(link));

/** Returns the address of the link that points to the entry for a path, or 0 if there is no entry. */
export const findKnown = routine({ path: i64 }, i32, ({ path }) => {
  when(examinePath({ path }), () => give(0));
  const [device, inode] = [load.i64(answer, FILESTAT.device), load.i64(answer, FILESTAT.inode)];
  const link = mutable(known.self);
  loopWhile(
    () => load.i32(link),
    () => {
      const entry = entryAt(link);
      when(entry.device.eq(device).and(entry.inode.eq(inode)), () => give(link));
      link.set(entry.self.add(KNOWN.offsets.next));
    },
  );
});

export const isMade = routine({ path: i64 }, i32, ({ path }) => {
  const link = findKnown({ path });
  when(link, () => give(entryAt(link).isMade));
});

/** Returns the link to a new entry, or 0 if there can be none. */
const addKnown = routine({ path: i64 }, i32, ({ path }) => {
  when(examinePath({ path }), () => give(0));
  const [device, inode] = [load.i64(answer, FILESTAT.device), load.i64(answer, FILESTAT.inode)];
  // A host that does not number its files gives them all 0.
  unless(inode.ne(0), () => give(0));
  const entry = view(KNOWN, allocateZeroed({ bytes: KNOWN.size }));
  Object.assign(entry, { next: known.first, device, inode });
  known.first = entry.self;
  give(known.self);
});

export const noteMade = routine({ path: i64 }, none, ({ path }) => {
  const link = addKnown({ path });
  when(link, () => (entryAt(link).isMade = i32(1)));
});

const BEFORE_A = code('A') - 1;
const bitOf = (drive: I32): I32 => i32(1).shl(drive.sub(BEFORE_A));

export const noteOpened = routine({ drive: i32, path: i64 }, none, ({ drive, path }) => {
  unless(isUnmapped(drive), give);
  const link = mutable(findKnown({ path }));
  unless(link, () => link.set(addKnown({ path })));
  when(link, () => (entryAt(link).letters = entryAt(link).letters.or(bitOf(drive))));
});

/**
 * Removes an entry, by the link that `findKnown` returned, once its file is gone. The host may reuse the inode number
 * for one of the user's files.
 */
export const forget = routine({ link: i32 }, none, ({ link }) => {
  unless(link, give);
  const entry = entryAt(link);
  store.i32(link, entry.next);
  free({ block: entry.self });
});

/** Whether a path leads to something that the run has not made, by way of a letter that has no folder. */
export const isProtected = routine({ drive: i32, path: i64 }, i32, ({ drive, path }) => {
  unless(isUnmapped(drive), () => give(0));
  give(examinePath({ path }).not().and(isMade({ path }).not()));
});

const TWO_NAMES =
  'the program has also used this file as one on drive ?:, which has no folder (give it one with --drive ?=DIR)';

function refuseAbout(drive: I32, message: string): void {
  const cause = snapshot({ text: literal(message) });
  for (const { index } of message.matchAll(/\?/g)) store.u16(addressAt(cause, index), drive);
  refuse({ cause });
}

export const refuseDrive = routine({ drive: i32 }, none, ({ drive }) => refuseAbout(drive, driveRefusal('?')));

/**
 * Refuses to destroy a file by one drive letter that has been opened by another, since the program takes it for two
 * files. No letter means C:, as FILES shows.
 */
export const demandOneName = routine({ drive: i32, path: i64 }, none, ({ drive, path }) => {
  const link = findKnown({ path });
  unless(link, give);
  forRange(code('A'), code('Z') + 1, (other) =>
    when(
      entryAt(link)
        .letters.and(bitOf(other))
        .ne(0)
        .and(other.ne(select(drive, drive, code('C')))),
      () => refuseAbout(other, TWO_NAMES),
    ),
  );
});

/** Makes both checks, for a statement that is about to empty, replace, rename or delete what is at a path. */
export const demandUnprotected = routine({ drive: i32, path: i64 }, none, ({ drive, path }) => {
  when(isProtected({ drive, path }), () => refuseDrive({ drive }));
  demandOneName({ drive, path });
});
