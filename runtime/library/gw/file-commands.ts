/** KILL, NAME, FILES, and the statements on folders. */
import {
  code,
  forRange,
  give,
  i32,
  type I64,
  i64,
  increment,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  when,
} from '../builder/index.js';
import { examinePath, makeFolder, removeFolder, removePath, renamePath } from '../io/paths.js';
import { addressAt, charAt, length, literal, rest, slice } from '../text/text.js';
import { fromUtf8 } from './code-page.js';
import { channelOf, deviceAt, gwScreen } from './devices.js';
import { demand } from './errors.js';
import {
  checkPath,
  currentFolder,
  demandFolder,
  folderOf,
  isFolder,
  lastPartOf,
  pathIn,
  pathOf,
  spelled,
  trimmed,
} from './file-names.js';
import { forEachEntry, matches, partsOf } from './folders.js';
import { upperCase } from './numbers.js';
import { isOpen } from './opening.js';
import { gwEndLine, gwNewLine, gwPutText, putBlanks } from './print.js';
import { gwAssign } from './strings.js';

/** The folder that a name leads to, and its last part, which may have wildcards. */
function splitPattern(written: I64): { folder: I64; pattern: I64 } {
  const name = trimmed({ name: written });
  const last = lastPartOf({ name });
  const folder = pathOf(slice(name, 0, last));
  demandFolder({ path: folder });
  return { folder, pattern: spelled({ part: rest(name, last), allowsPattern: 1 }) };
}

export const gwKill = routine({ name: i64 }, none, ({ name }) => {
  const { folder, pattern } = splitPattern(name);
  demand(length(pattern), 'badFileName');
  const remove = (path: I64): void => {
    demand(isOpen({ path, toWrite: 0 }).not(), 'fileAlreadyOpen');
    checkPath({ errno: removePath({ path }), path });
  };
  // Where names differ only in case, the one that is spelled so goes alone.
  const exact = pathIn({ folder, name: pattern });
  unless(examinePath({ path: exact }).or(isFolder({ path: exact })), () => {
    remove(exact);
    give();
  });
  const count = mutable(i32(0));
  forEachEntry(folder, (entry, isSubfolder) => {
    when(matches({ name: entry, pattern }).and(isSubfolder.not()), () => {
      remove(pathIn({ folder, name: entry }));
      increment(count);
    });
  });
  demand(count, 'fileNotFound');
});

export const gwRename = routine({ name: i64, newName: i64 }, none, ({ name, newName }) => {
  const [from, to] = [pathOf(name), pathOf(newName)];
  demand(length(from).gt(0).and(length(to).gt(0)), 'badFileName');
  checkPath({ errno: examinePath({ path: from }), path: from });
  demand(isOpen({ path: from, toWrite: 0 }).not(), 'fileAlreadyOpen');
  demand(examinePath({ path: to }), 'fileExists');
  demandFolder({ path: folderOf(to) });
  checkPath({ errno: renamePath({ from, to }), path: to });
});

const ENTRY_WIDTH = 18;

export const gwListFiles = routine({ name: i64 }, none, ({ name }) => {
  const { folder, pattern } = splitPattern(name);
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
  gwPutText({ device, text: literal('C:\\') });
  putPadded(folder, 0);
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
  gwEndLine({ device });
});

export const gwChangeFolder = routine({ name: i64 }, none, ({ name }) => {
  demand(length(name), 'badFileName');
  const path = pathOf(name);
  demandFolder({ path });
  gwAssign({ cell: currentFolder, text: path });
});

export const gwMakeFolder = routine({ name: i64 }, none, ({ name }) => {
  const path = pathOf(name);
  demand(length(path), 'badFileName');
  demandFolder({ path: folderOf(path) });
  checkPath({ errno: makeFolder({ path }), path });
});

export const gwRemoveFolder = routine({ name: i64 }, none, ({ name }) => {
  const path = pathOf(name);
  demand(length(path), 'pathAccess');
  demandFolder({ path });
  checkPath({ errno: removeFolder({ path }), path });
});
