/** CHAIN and RUN of a file: finding the next program, and the variables that pass to it by name. */
import { KEPT, STRING_CELL } from '../../abi/gw.js';
import { SUCCESSOR } from '../../abi/successor.js';
import { Errno } from '../../abi/wasi.js';
import { free } from '../blocks.js';
import {
  buffer,
  code,
  copyBytes,
  f64,
  fillBytes,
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
} from '../builder/index.js';
import { flushStream } from '../ending.js';
import { allocate, allocateZeroed } from '../heap.js';
import { examinePath } from '../io/paths.js';
import { terminal } from '../io/streams.js';
import { flushOpenFiles } from '../io/window.js';
import { programName } from '../system.js';
import { copyString, position } from '../text/strings.js';
import { contents, length, literal, rest, sameText } from '../text/text.js';
import { gwErase } from './arrays.js';
import { rootOf } from './drives.js';
import { demand } from './errors.js';
import { checkPath, driveIn, folderOf, isFolder, join, lastPartOf, pathFrom, pathOf, trimmed } from './file-names.js';
import { indexOf, isSameName } from './folders.js';
import { cellAt, gwAssign } from './strings.js';

/** A name with `.BAS` added, unless it has a dot. */
export const withExtension = routine({ name: i64 }, i64, ({ name: written }) => {
  const name = trimmed({ name: written });
  const hasDot = indexOf({ text: name, character: code('.'), from: lastPartOf({ name }) }).lt(length(name));
  give(join({ left: name, right: select(hasDot, i64(0), literal('.BAS')) }));
});

/** Whether a name means the linked program that is called `linked`, in whatever folder. */
export const gwNamesProgram = routine({ name: i64, linked: i64 }, i32, ({ name: written, linked }) => {
  const name = withExtension({ name: written });
  give(isSameName({ left: rest(name, lastPartOf({ name })), right: linked }));
});

const request = view(SUCCESSOR, buffer(SUCCESSOR.size));
const requestedFile = buffer(STRING_CELL.size);

export const successor = routine({}, i32, () => give(request.self));

/** Asks the host for a program: one in the current folder, or else, unless it is on another drive, beside the first. */
export const gwRequestProgram = routine(
  { name: i64, line: i32, terms: i64 },
  none,
  ({ name: written, line, terms }) => {
    demand(length(trimmed({ name: written })), 'badFileName');
    const name = withExtension({ name: written });
    const path = mutable(pathOf(name));
    const hasOwnRoot = length(rootOf(driveIn(name)));
    when(examinePath({ path }).eq(Errno.noEntry).and(hasOwnRoot.not()), () => {
      const beside = pathFrom({ folder: folderOf(programName({})), name });
      unless(examinePath({ path: beside }), () => path.set(beside));
    });
    checkPath({ errno: examinePath({ path }), path });
    demand(isFolder({ path }).not(), 'fileNotFound');
    // The host may take a while, and may be interrupted.
    flushOpenFiles({});
    flushStream({ channel: terminal.self });
    gwAssign({ cell: requestedFile, text: path });
    Object.assign(request, { file: cellAt(i32(requestedFile)).text, line, terms });
  },
);

const kept = statics({ first: 'i32' });
const keptAt = (address: I32): View<typeof KEPT.fields> => view(KEPT, address);

/** Takes out of the list each entry that `isTaken`, and hands it to `taken`. */
function takeEach(isTaken: (entry: View<typeof KEPT.fields>) => I32, taken: (address: I32) => void): void {
  const link = mutable(kept.self);
  loopWhile(
    () => load.i32(link),
    () => {
      const entry = keptAt(load.i32(link));
      const unlink = (): void => {
        store.i32(link, entry.next);
        taken(entry.self);
      };
      when(isTaken(entry), unlink, () => link.set(entry.self.add(KEPT.offsets.next)));
    },
  );
}

/** Frees an entry, whose elements, if it has any, now belong to an array. */
export const gwRelease = routine({ entry: i32 }, none, ({ entry }) => {
  free({ block: keptAt(entry).name });
  free({ block: entry });
});

const discard = routine({ entry: i32 }, none, ({ entry }) => {
  const { data, stringBytes } = keptAt(entry);
  gwErase({ data, bytes: stringBytes, holdsStrings: 1, fixed: 0 });
  gwRelease({ entry });
});

/** Drops what an earlier program passed on and this one has no use for, unless its name is among `names`. */
export const gwKeepOnly = routine({ names: i64 }, none, ({ names }) => {
  takeEach(
    ({ name }) => position({ text: names, part: contents(name), from: 1 }).not(),
    (entry) => discard({ entry }),
  );
});

/**
 * Passes on a number, or `bytes` of elements at `data`. Strings among them move to the copy. Gives the entry, for an
 * array's counts.
 */
export const gwKeep = routine(
  { name: i64, value: f64, rank: i32, data: i32, bytes: i32, holdsStrings: i32 },
  i32,
  ({ name, value, rank, data, bytes, holdsStrings }) => {
    takeEach(
      (entry) => sameText({ left: contents(entry.name), right: name }),
      (entry) => discard({ entry }),
    );
    const entry = keptAt(allocateZeroed({ bytes: rank.shl(2).add(KEPT.size) }));
    Object.assign(entry, {
      name: copyString({ block: 0, text: name }),
      value,
      rank,
      stringBytes: bytes.mul(holdsStrings),
    });
    when(bytes, () => (entry.data = allocate({ bytes })));
    copyBytes(entry.data, data, bytes);
    fillBytes(data, 0, entry.stringBytes);
    entry.next = kept.first;
    kept.first = entry.self;
    give(entry.self);
  },
);

/** The entry of this name and rank, which is then the caller's to release, or 0. */
export const gwTake = routine({ name: i64, rank: i32 }, i32, ({ name, rank }) => {
  takeEach((entry) => sameText({ left: contents(entry.name), right: name }).and(entry.rank.eq(rank)), give);
});

/** The number that was passed on under this name, or 0. A string goes into `cell`. */
export const gwTakeScalar = routine({ name: i64, cell: i32 }, f64, ({ name, cell }) => {
  const entry = gwTake({ name, rank: 0 });
  unless(entry, () => give(0));
  const { value, data } = keptAt(entry);
  when(data, () => gwAssign({ cell, text: cellAt(data).text }));
  discard({ entry });
  give(value);
});
