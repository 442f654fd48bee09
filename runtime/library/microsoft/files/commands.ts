/** KILL, NAME, FILES, and the statements on folders. */
import { STRING_CELL } from '../../../abi/layouts.js';
import { MAX_FILE_BYTES } from '../../../abi/limits.js';
import { Errno } from '../../../abi/wasi.js';
import {
  code,
  forRange,
  give,
  i32,
  type I64,
  i64,
  increment,
  load,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  view,
  when,
} from '../../builder/index.js';
import { askHost } from '../../core/io/file-service.js';
import { examinePath, makeFolder, removeFolder, removePath, renamePath } from '../../core/io/paths.js';
import { answer, wasi } from '../../core/io/wasi.js';
import { copyString } from '../../core/text/strings.js';
import { addressAt, charAt, length, literal, rest, slice, startsWith } from '../../core/text/text.js';
import { fromUtf8 } from '../code-page.js';
import { channelOf, deviceAt, gwScreen } from '../devices.js';
import { demand, refuse } from '../errors.js';
import { upperCase } from '../numbers.js';
import { gwEndLine, gwNewLine, gwPutText, putBlanks, putCharacter } from '../print.js';
import { folderCellOf, isStartMapped, isUnmapped, rootOf } from './drives.js';
import { forEachEntry, indexOf, matches, openFolder, partsOf } from './folders.js';
import {
  checkPath,
  demandFolder,
  driveIn,
  folderOf,
  isFolder,
  lastPartOf,
  pathIn,
  pathOf,
  spelled,
  trimmed,
} from './names.js';
import { isOpen } from './opening.js';
import { demandOneName, demandUnprotected, findKnown, forget, isMade, noteMade, refuseDrive } from './ownership.js';

/** The folder that a name leads to, and its last part, which may have wildcards. */
function splitPattern(written: I64): { folder: I64; pattern: I64 } {
  const name = trimmed({ name: written });
  const last = lastPartOf({ name });
  const folder = pathOf(slice(name, 0, last));
  demandFolder({ path: folder });
  return { folder, pattern: spelled({ part: rest(name, last), allowsPattern: 1 }) };
}

/**
 * Whether the user has named a folder, or one above it, on the command line. On hosts other than basjit's, a folder can
 * be named only as a drive.
 */
const isNamed = routine({ drive: i32, folder: i64 }, i32, ({ drive, folder }) => {
  when(openFolder(folder), () => give(0));
  const fd = load.i32(answer);
  const errno = askHost('isNamed', fd);
  wasi.close({ fd });
  when(errno.not().or(errno.eq(Errno.notCapable)), () => give(errno.not()));
  const leavesStart = startsWith(folder, literal('/')).or(startsWith(folder, literal('..')));
  give(length(rootOf(drive)).ne(0).or(isStartMapped({}).and(leavesStart.not())));
});

const removeFile = routine({ path: i64 }, none, ({ path }) => {
  demand(isOpen({ path, toWrite: 0 }).not(), 'fileAlreadyOpen');
  const link = findKnown({ path });
  checkPath({ errno: removePath({ path }), path });
  forget({ link });
});

/** KILL. A pattern deletes the files that it may, and then raises an error if it has had to spare any. */
export const gwKill = routine({ name: i64 }, none, ({ name }) => {
  const [drive, { folder, pattern }] = [driveIn(name), splitPattern(name)];
  demand(length(pattern), 'badFileName');
  const hasWildcard = [...'*?']
    .map((each) => indexOf({ text: pattern, character: code(each), from: 0 }).lt(length(pattern)))
    .reduce((a, b) => a.or(b));
  // Where names differ only in case, only the file with exactly this spelling is deleted.
  const exact = pathIn({ folder, name: pattern });
  const errno = examinePath({ path: exact });
  when(hasWildcard.not().and(errno.eq(Errno.notCapable)), () => checkPath({ errno, path: exact }));
  unless(hasWildcard.or(errno).or(isFolder({ path: exact })), () => {
    demandUnprotected({ drive, path: exact });
    removeFile({ path: exact });
    give();
  });
  const sparesOthers = mutable(isUnmapped(drive));
  when(hasWildcard.and(sparesOthers.not()), () => sparesOthers.set(isNamed({ drive, folder }).not()));
  const [count, spared] = [mutable(i32(0)), mutable(i32(0))];
  forEachEntry(folder, (entry, isSubfolder) => {
    when(matches({ name: entry, pattern }).and(isSubfolder.not()), () => {
      const path = pathIn({ folder, name: entry });
      when(
        sparesOthers.and(isMade({ path }).not()),
        () => increment(spared),
        () => {
          demandOneName({ drive, path });
          removeFile({ path });
        },
      );
      increment(count);
    });
  });
  demand(count, 'fileNotFound');
  unless(spared, give);
  when(isUnmapped(drive), () => refuseDrive({ drive }));
  refuse({
    cause: literal('a wildcard deletes only what this run has made (allow more by naming the folder with --dir)'),
  });
});

export const gwRename = routine({ name: i64, newName: i64 }, none, ({ name, newName }) => {
  const [from, to] = [pathOf(name), pathOf(newName)];
  const [drive, newDrive] = [driveIn(name), driveIn(newName)];
  demand(length(from).gt(0).and(length(to).gt(0)), 'badFileName');
  checkPath({ errno: examinePath({ path: from }), path: from });
  demand(drive.not().or(newDrive.not()).or(drive.eq(newDrive)), 'renameAcrossDisks');
  demand(isOpen({ path: from, toWrite: 0 }).not(), 'fileAlreadyOpen');
  demand(examinePath({ path: to }), 'fileExists');
  demandFolder({ path: folderOf(to) });
  demandUnprotected({ drive, path: from });
  const [link, wasMade] = [findKnown({ path: from }), isMade({ path: from })];
  checkPath({ errno: renamePath({ from, to }), path: to });
  // Some hosts derive a file's inode number from its name, so the old entry must go.
  forget({ link });
  when(wasMade, () => noteMade({ path: to }));
});

const ENTRY_WIDTH = 18;

export const gwListFiles = routine({ name: i64 }, none, ({ name }) => {
  demand(length(name), 'badFileName');
  const [drive, { folder, pattern }] = [driveIn(name), splitPattern(name)];
  const [device, count] = [gwScreen({}), mutable(i32(0))];
  const { width } = deviceAt(device);
  const channel = channelOf(deviceAt(device));
  const putPadded = (part: I64, places: number): void => {
    const text = fromUtf8({ text: part });
    forRange(0, length(text), (at) => {
      const character = charAt(text, at);
      store.u16(addressAt(text, at), select(character.is('/'), i32(code('\\')), upperCase(character)));
    });
    gwPutText({ device, text });
    putBlanks({ device, count: i32(places).sub(length(text)) });
  };
  when(channel.column, () => gwNewLine({ device }));
  const rootLength = length(rootOf(drive));
  putCharacter({ device, character: select(rootLength, drive, code('C')) });
  gwPutText({ device, text: literal(':\\') });
  putPadded(rest(folder, rootLength.add(rootLength.gt(1)).min(length(folder))), 0);
  gwNewLine({ device });
  forEachEntry(folder, (entry, isSubfolder) => {
    when(matches({ name: entry, pattern: select(length(pattern), pattern, literal('*.*')) }), () => {
      const [stem, extension] = partsOf(entry);
      when(channel.column.add(ENTRY_WIDTH).gt(width), () => gwNewLine({ device }));
      putPadded(stem, 8);
      putPadded(select(length(extension), literal('.'), 0), 1);
      putPadded(extension, 3);
      putPadded(select(isSubfolder, literal('<DIR>'), 0), 6);
      increment(count);
    });
  });
  demand(count, 'fileNotFound');
  gwNewLine({ device });
  // WASI cannot tell a disk's free space, but programs that read the list off the screen count on these two lines.
  gwPutText({ device, text: literal(` ${MAX_FILE_BYTES} Bytes free`) });
  gwNewLine({ device });
  gwEndLine({ device });
});

export const gwChangeFolder = routine({ name: i64 }, none, ({ name }) => {
  demand(length(name), 'badFileName');
  const path = pathOf(name);
  demandFolder({ path });
  const chosen = view(STRING_CELL, folderCellOf(driveIn(name)));
  chosen.block = copyString({ block: chosen.block, text: path });
});

export const gwMakeFolder = routine({ name: i64 }, none, ({ name }) => {
  const path = pathOf(name);
  demand(length(path), 'badFileName');
  demandFolder({ path: folderOf(path) });
  checkPath({ errno: makeFolder({ path }), path });
  noteMade({ path });
});

export const gwRemoveFolder = routine({ name: i64 }, none, ({ name }) => {
  demand(length(name), 'badFileName');
  const [drive, path] = [driveIn(name), pathOf(name)];
  demand(length(path).gt(length(rootOf(drive))), 'pathAccess');
  demandFolder({ path });
  demandUnprotected({ drive, path });
  const link = findKnown({ path });
  checkPath({ errno: removeFolder({ path }), path });
  forget({ link });
});
