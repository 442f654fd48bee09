/** Turns a DOS file name into a path of the host's, in UTF-8, matching each part in any case. Paths are temporaries. */
import { Errno, FILESTAT, FileType } from '../../../abi/wasi.js';
import {
  code,
  forRange,
  forRangeDown,
  give,
  type I32,
  i32,
  type I64,
  i64,
  load,
  mutable,
  none,
  routine,
  select,
  unless,
  when,
} from '../../builder/index.js';
import { free } from '../../core/blocks.js';
import { temporary } from '../../core/heap.js';
import { appendTo } from '../../core/io/lines.js';
import { isDenial } from '../../core/io/opening.js';
import { examinePath } from '../../core/io/paths.js';
import { answer } from '../../core/io/wasi.js';
import { snapshot } from '../../core/text/strings.js';
import {
  charAt,
  contents,
  copyText,
  isText,
  length,
  literal,
  rest,
  slice,
  textOf,
  valueAt,
} from '../../core/text/text.js';
import { pointOf } from '../code-page.js';
import { demand, failWith, refuse } from '../errors.js';
import { withoutTrailingBlanks } from '../keyboard.js';
import { driveOf, folderCellOf, rootOf } from './drives.js';
import { forEachEntry, indexOf, isSameName } from './folders.js';

/** The path of a drive's current folder. */
function currentFolderOf(drive: I32): I64 {
  const chosen = valueAt(folderCellOf(drive));
  return select(length(chosen), chosen, rootOf(drive));
}

/** Concatenates without GW-BASIC's limit of 255 characters, since a path may be of any length. */
export const join = routine({ left: i64, right: i64 }, i64, ({ left, right }) => {
  const count = length(left).add(length(right));
  const target = temporary({ bytes: count.shl(1) });
  copyText({ target, text: left });
  copyText({ target: target.add(length(left).shl(1)), text: right });
  give(textOf(target, count));
});

export const pathIn = routine({ folder: i64, name: i64 }, i64, ({ folder, name }) => {
  const needsSlash = length(folder).gt(0).and(isText(folder, '/').not());
  give(join({ left: join({ left: folder, right: select(needsSlash, literal('/'), 0) }), right: name }));
});

/** The index at which a name's last part starts. */
export const lastPartOf = routine({ name: i64 }, i32, ({ name }) => {
  forRangeDown(0, length(name), (at) => when(charAt(name, at).is('/\\:'), () => give(at.add(1))));
});

/** The folder that a path lies in. */
export function folderOf(path: I64): I64 {
  const last = lastPartOf({ name: path });
  return slice(path, 0, last.sub(last.gt(1)));
}

export const trimmed = routine({ name: i64 }, i64, ({ name }) => {
  forRange(0, length(name), (at) =>
    unless(charAt(name, at).is(' '), () => give(withoutTrailingBlanks({ text: rest(name, at) }))),
  );
});

/**
 * Checks a part of a name, and returns it in UTF-8. As in DOS, blanks before its dot and a dot at its end do not count.
 */
export const spelled = routine({ part: i64, allowsPattern: i32 }, i64, ({ part, allowsPattern }) => {
  const dot = indexOf({ text: part, character: code('.'), from: 0 });
  const stem = withoutTrailingBlanks({ text: slice(part, 0, dot) });
  const extension = select(dot.add(1).lt(length(part)), rest(part, dot), 0);
  const [name, block] = [join({ left: stem, right: extension }), mutable(i32(0))];
  forRange(0, length(name), (at) => {
    const character = charAt(name, at);
    demand(
      character.lt(code(' ')).or(character.is('"<>|:')).or(character.is('*?').and(allowsPattern.not())).not(),
      'badFileName',
    );
  });
  forRange(0, length(name), (at) => block.set(appendTo({ block, point: pointOf(charAt(name, at)), raw: 0 })));
  const text = snapshot({ text: contents(block) });
  free({ block });
  give(text);
});

/** Returns the path of the folder's entry that has this name in any case, or else of the name as it is. */
const entryOf = routine({ folder: i64, name: i64 }, i64, ({ folder, name }) => {
  const path = pathIn({ folder, name });
  unless(examinePath({ path }), () => give(path));
  forEachEntry(folder, (entry) =>
    when(isSameName({ left: entry, right: name }), () => give(pathIn({ folder, name: entry }))),
  );
  give(path);
});

const follow = routine({ root: i64, folder: i64, part: i64 }, i64, ({ root, folder, part }) => {
  when(length(part).not().or(isText(part, '.')), () => give(folder));
  unless(isText(part, '..'), () => give(entryOf({ folder, name: spelled({ part, allowsPattern: 0 }) })));
  when(length(root), () => demand(length(folder).gt(length(root)), 'pathNotFound'));
  const last = rest(folder, lastPartOf({ name: folder }));
  when(length(last).not().or(isText(last, '..')), () => give(pathIn({ folder, name: part })));
  give(folderOf(folder));
});

export const driveIn = (name: I64): I32 => driveOf({ name: trimmed({ name }) });

/**
 * Resolves a name from `folder`. A leading `\` is the drive's root. So is `/` on a drive with a root of its own, and
 * otherwise `/` is the host's root.
 */
export const pathFrom = routine({ folder: i64, name: i64 }, i64, ({ folder, name: written }) => {
  const drive = driveIn(written);
  const [root, name] = [rootOf(drive), rest(trimmed({ name: written }), drive.ne(0).shl(1))];
  const first = select(length(name), charAt(name, 0), 0);
  const isAbsolute = first.is('/').and(length(root).not());
  const path = mutable(select(isAbsolute, literal('/'), select(first.is('/\\'), root, folder)));
  const from = mutable(i32(0));
  forRange(0, length(name).add(1), (at) => {
    when(select(at.lt(length(name)), charAt(name, at).is('/\\'), 1), () => {
      path.set(follow({ root, folder: path, part: slice(name, from, at) }));
      from.set(at.add(1));
    });
  });
  give(path);
});

export const gwPathOf = routine({ name: i64 }, i64, ({ name }) =>
  give(pathFrom({ folder: currentFolderOf(driveIn(name)), name })),
);

export const pathOf = (name: I64): I64 => gwPathOf({ name });

export const isFolder = routine({ path: i64 }, i32, ({ path }) => {
  unless(length(path), () => give(1));
  when(examinePath({ path }), () => give(0));
  give(load.u8(answer, FILESTAT.type).eq(FileType.directory));
});

/** Raises the error that an `Errno` about this path stands for, if it is one. */
export const checkPath = routine({ errno: i32, path: i64 }, none, ({ errno, path }) => {
  unless(errno, give);
  when(errno.eq(Errno.notCapable), () =>
    refuse({ cause: literal('not among the files that the program may use (allow its folder with --dir)') }),
  );
  when(errno.eq(Errno.busy), () => failWith('permissionDenied', 'the file is locked'));
  when(errno.eq(Errno.noEntry).or(errno.eq(Errno.notDirectory)), () => {
    demand(isFolder({ path: folderOf(path) }), 'pathNotFound');
    failWith('fileNotFound');
  });
  demand(isDenial(errno).not(), 'permissionDenied');
  demand(errno.ne(Errno.nameTooLong).and(errno.ne(Errno.invalid)), 'badFileName');
  demand(errno.ne(Errno.noSpace).and(errno.ne(Errno.quota)), 'diskFull');
  demand(errno.ne(Errno.crossDevice), 'renameAcrossDisks');
  demand(errno.ne(Errno.io), 'deviceError');
  failWith('pathAccess');
});

export const demandFolder = routine({ path: i64 }, none, ({ path }) => {
  when(isFolder({ path }), give);
  const errno = examinePath({ path });
  when(errno.eq(Errno.notCapable), () => checkPath({ errno, path }));
  demand(i32(0), 'pathNotFound');
});
