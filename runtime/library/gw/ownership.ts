/** What a run may destroy with no more said: the files and folders that it has made. The list outlasts CHAIN and RUN. */
import { driveRefusal } from '../../abi/gw-errors.js';
import { record } from '../../abi/record.js';
import { FILESTAT } from '../../abi/wasi.js';
import { free } from '../blocks.js';
import {
  give,
  i32,
  i64,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  statics,
  store,
  unless,
  view,
  when,
} from '../builder/index.js';
import { allocate } from '../heap.js';
import { examinePath } from '../io/paths.js';
import { answer } from '../io/wasi.js';
import { snapshot } from '../text/strings.js';
import { addressAt, literal } from '../text/text.js';
import { isUnmapped } from './drives.js';
import { refuse } from './errors.js';

/** A file is known by the host's numbers for it, since it has many names. */
const MADE = record({ next: 'i32', device: 'i64', inode: 'i64' });
const made = statics({ first: 'i32' });

/** The address of the link to the entry of what a path leads to, or 0 if the run has not made that. */
export const findMade = routine({ path: i64 }, i32, ({ path }) => {
  when(examinePath({ path }), () => give(0));
  const [device, inode, link] = [
    load.i64(answer, FILESTAT.device),
    load.i64(answer, FILESTAT.inode),
    mutable(made.self),
  ];
  loopWhile(
    () => load.i32(link),
    () => {
      const entry = view(MADE, load.i32(link));
      when(entry.device.eq(device).and(entry.inode.eq(inode)), () => give(link));
      link.set(entry.self.add(MADE.offsets.next));
    },
  );
});

export const noteMade = routine({ path: i64 }, none, ({ path }) => {
  when(examinePath({ path }), give);
  const [device, inode] = [load.i64(answer, FILESTAT.device), load.i64(answer, FILESTAT.inode)];
  // A host that does not number its files gives them all 0.
  unless(inode.ne(0), give);
  const entry = view(MADE, allocate({ bytes: MADE.size }));
  Object.assign(entry, { next: made.first, device, inode });
  made.first = entry.self;
});

/** Takes what `findMade` gave for a file that is now gone, since the host may give its number to one of the user's. */
export const forgetMade = routine({ link: i32 }, none, ({ link }) => {
  unless(link, give);
  const entry = view(MADE, load.i32(link));
  store.i32(link, entry.next);
  free({ block: entry.self });
});

/** Whether a path leads to something that the run has not made, by way of a letter that has no folder. */
export const isProtected = routine({ drive: i32, path: i64 }, i32, ({ drive, path }) => {
  unless(isUnmapped(drive), () => give(0));
  give(examinePath({ path }).not().and(findMade({ path }).not()));
});

const NO_FOLDER = driveRefusal('?');

export const refuseDrive = routine({ drive: i32 }, none, ({ drive }) => {
  const cause = snapshot({ text: literal(NO_FOLDER) });
  for (const { index } of NO_FOLDER.matchAll(/\?/g)) store.u16(addressAt(cause, index), drive);
  refuse({ cause });
});

/** For a statement that is about to empty, replace, rename or delete what is at a path. */
export const demandUnprotected = routine({ drive: i32, path: i64 }, none, ({ drive, path }) => {
  when(isProtected({ drive, path }), () => refuseDrive({ drive }));
});
