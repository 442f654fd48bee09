/**
 * Operations on paths. WASI reaches a file only through a folder that the host has preopened, so each operation first
 * finds the folder that the path lies under.
 */
import { Errno, FILESTAT, FileType, FIRST_PREOPEN, FOLLOW_LINKS, Right } from '../../../abi/wasi.js';
import {
  code,
  copyBytes,
  forRange,
  give,
  type I32,
  i32,
  i64,
  load,
  loop,
  mutable,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { charAt, length } from '../text/text.js';
import { answer, wasi } from './wasi.js';

const MAX_PATH = 4096;
const [pathBytes, folderName] = [staticBytes(MAX_PATH), staticBytes(MAX_PATH)];

/** How much of the path in `pathBytes` a preopened folder accounts for, or -1 if the path is not under it. */
const prefixLength = routine({ nameSize: i32, pathSize: i32 }, i32, ({ nameSize, pathSize }) => {
  const size = mutable(nameSize);
  loop((leave) => {
    unless(size.gt(0).and(load.u8(size, folderName - 1).is('/\0')), leave);
    size.set(size.sub(1));
  });
  const isAbsolute = load.u8(pathBytes).is('/');
  when(size.eq(1).and(load.u8(folderName).is('.')), () => give(select(isAbsolute, i32(-1), 0)));
  when(size.gt(pathSize).or(size.lt(pathSize).and(load.u8(size, pathBytes).is('/').not())), () => give(-1));
  forRange(0, size, (at) => when(load.u8(at, folderName).ne(load.u8(at, pathBytes)), () => give(-1)));
  give(size.add(1).min(pathSize));
});

/** The preopened folder that `locate` chose, the path within it, and the first descriptor that is no such folder. */
const place = statics({ folder: 'i32', path: 'i32', pathSize: 'i32', afterFolders: 'i32' });
const located = () => ({ folder: place.folder, lookup: FOLLOW_LINKS, path: place.path, pathSize: place.pathSize });

/** Finds the preopened folder that fits a path best. Returns an `Errno`. */
const locate = routine({ path: i64 }, i32, ({ path }) => {
  const pathSize = length(path);
  when(pathSize.ge(MAX_PATH), () => give(Errno.nameTooLong));
  forRange(0, pathSize, (at) => {
    unless(charAt(path, at).between(1, 255), () => give(Errno.invalid));
    store.u8(at, charAt(path, at), pathBytes);
  });
  // A relative path that names no preopened folder belongs to the first.
  const [folder, skipped, fd] = [mutable(i32(FIRST_PREOPEN)), mutable(i32(-1)), mutable(i32(FIRST_PREOPEN))];
  loop((leave) => {
    when(fd.eq(place.afterFolders), leave);
    when(wasi.preopen({ fd, result: answer }), leave);
    const nameSize = load.i32(answer, 4).min(MAX_PATH);
    when(wasi.preopenName({ fd, name: folderName, size: nameSize }), leave);
    const prefix = prefixLength({ nameSize, pathSize });
    when(prefix.gt(skipped), () => {
      folder.set(fd);
      skipped.set(prefix);
    });
    fd.set(fd.add(1));
  });
  place.afterFolders = fd;
  when(fd.eq(FIRST_PREOPEN).or(skipped.lt(0).and(load.u8(pathBytes).is('/'))), () => give(Errno.notCapable));
  Object.assign(place, { folder, path: skipped.max(0).add(pathBytes), pathSize: pathSize.sub(skipped.max(0)) });
  // The path names the preopened folder itself.
  when(skipped.gt(0).and(place.pathSize.not()), () => {
    store.u8(place.path, code('.'));
    place.pathSize = i32(1);
  });
  give(0);
});

/** The rights that a descriptor is opened with. A pipe has only one direction. */
const READING = Right.read | Right.seek | Right.tell | Right.getSize;
export const Access = {
  read: READING,
  write: Right.write | Right.seek | Right.getSize,
  list: Right.list,
  both: READING | Right.write | Right.setSize,
} as const;

/** Returns an `Errno`, and leaves the descriptor at `answer`. */
export const openPath = routine(
  { path: i64, flags: i32, fdFlags: i32, access: i32 },
  i32,
  ({ path, flags, fdFlags, access }) => {
    const errno = locate({ path });
    when(errno, () => give(errno));
    give(wasi.open({ ...located(), flags, rights: access.toI64(), inherited: 0, fdFlags, result: answer }));
  },
);

/** A routine that makes one call on a path, and returns an `Errno`. */
const onPath = (call: (where: ReturnType<typeof located>) => I32) =>
  routine({ path: i64 }, i32, ({ path }) => {
    const errno = locate({ path });
    when(errno, () => give(errno));
    give(call(located()));
  });

/** WASI's `stat`. Returns an `Errno`, and leaves a `FILESTAT` at `answer`. */
export const examinePath = onPath((where) => wasi.statPath({ ...where, result: answer }));
export const removePath = onPath(wasi.remove);
export const makeFolder = onPath(wasi.makeFolder);
export const removeFolder = onPath(wasi.removeFolder);

const oldPathBytes = staticBytes(MAX_PATH);

export const renamePath = routine({ from: i64, to: i64 }, i32, ({ from, to }) => {
  const first = locate({ path: from });
  when(first, () => give(first));
  const { folder, path, pathSize } = place;
  copyBytes(oldPathBytes, path, pathSize);
  const second = locate({ path: to });
  when(second, () => give(second));
  const target = { newFolder: place.folder, newPath: place.path, newPathSize: place.pathSize };
  give(wasi.rename({ folder, path: oldPathBytes, pathSize, ...target }));
});

export const isNamedPipe = routine({ path: i64 }, i32, ({ path }) => {
  when(examinePath({ path }), () => give(0));
  const type = load.u8(answer, FILESTAT.type);
  give(type.eq(FileType.unknown).or(type.eq(FileType.stream)));
});
