/** Reading a folder, and matching names in it as DOS does. Names here are UTF-8. */
import { STRING } from '../../../abi/layouts.js';
import { DIRENT, FileType, OPEN_FOLDER } from '../../../abi/wasi.js';
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  load,
  loop,
  loopWhile,
  mutable,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { appendTo } from '../../core/io/lines.js';
import { Access, openPath } from '../../core/io/paths.js';
import { answer, wasi } from '../../core/io/wasi.js';
import { snapshot } from '../../core/text/strings.js';
import { charAt, contents, length, literal, rest, slice } from '../../core/text/text.js';
import { upperCase } from '../numbers.js';

const BATCH_BYTES = 8192;
const batch = staticBytes(BATCH_BYTES);
const gathered = statics({ block: 'i32' });

function gather(byte: I32 | number): void {
  gathered.block = appendTo({ block: gathered.block, point: byte, raw: 1 });
}

/** Returns an `Errno`, and leaves the descriptor at `answer`. */
export const openFolder = (path: I64): I32 =>
  openPath({ path: select(length(path), path, literal('.')), flags: OPEN_FOLDER, fdFlags: 0, access: Access.list });

/**
 * Lists a folder into a temporary. Each entry is `d` for a folder or else `f`, then the name, then `/`. The list is
 * empty if the folder cannot be read.
 */
const listFolder = routine({ path: i64 }, i64, ({ path }) => {
  when(openFolder(path), () => give(0));
  const [fd, cookie] = [load.i32(answer), mutable(i64(0))];
  when(gathered.block, () => store.i32(gathered.block, 0, STRING.offsets.length));
  loop((leave) => {
    when(wasi.list({ fd, entries: batch, size: BATCH_BYTES, cookie, done: answer }), leave);
    const [end, at] = [load.i32(answer).add(batch), mutable(i32(batch))];
    loopWhile(
      () => at.add(DIRENT.bytes).le(end),
      (leaveBatch) => {
        const name = at.add(DIRENT.bytes);
        const next = name.add(load.i32(at, DIRENT.nameSize));
        when(next.gt(end), leaveBatch);
        gather(select(load.u8(at, DIRENT.type).eq(FileType.directory), i32(code('d')), code('f')));
        forRange(name, next, (byte) => gather(load.u8(byte)));
        gather(code('/'));
        cookie.set(load.i64(at, DIRENT.next));
        at.set(next);
      },
    );
    when(end.lt(batch + BATCH_BYTES).or(at.eq(batch)), leave);
  });
  wasi.close({ fd });
  give(snapshot({ text: contents(gathered.block) }));
});

/** The index of the first such character at or after `from`, or the length. */
export const indexOf = routine({ text: i64, character: i32, from: i32 }, i32, ({ text, character, from }) => {
  forRange(from, length(text), (at) => when(charAt(text, at).eq(character), () => give(at)));
  give(length(text));
});

export function forEachEntry(folder: I64, body: (name: I64, isFolder: I32) => void): void {
  const [list, at] = [listFolder({ path: folder }), mutable(i32(0))];
  loopWhile(
    () => at.lt(length(list)),
    () => {
      const end = indexOf({ text: list, character: code('/'), from: at });
      body(slice(list, at.add(1), end), charAt(list, at).is('d'));
      at.set(end.add(1));
    },
  );
}

export const isSameName = routine({ left: i64, right: i64 }, i32, ({ left, right }) => {
  when(length(left).ne(length(right)), () => give(0));
  forRange(0, length(left), (at) => when(upperCase(charAt(left, at)).ne(upperCase(charAt(right, at))), () => give(0)));
  give(1);
});

/** A name's stem, and its extension without the dot. */
export function partsOf(name: I64): [I64, I64] {
  const dot = indexOf({ text: name, character: code('.'), from: 0 });
  return [slice(name, 0, dot), rest(name, dot.add(1).min(length(name)))];
}

/**
 * Matches a stem or an extension. `?` stands for one character or for none at the end, and `*` for all the rest of the
 * part.
 */
const partMatches = routine({ part: i64, pattern: i64 }, i32, ({ part, pattern }) => {
  forRange(0, length(pattern), (at) => {
    const wanted = charAt(pattern, at);
    when(wanted.is('*'), () => give(1));
    unless(wanted.is('?'), () => {
      when(at.ge(length(part)), () => give(0));
      when(upperCase(wanted).ne(upperCase(charAt(part, at))), () => give(0));
    });
  });
  give(length(part).le(length(pattern)));
});

/** Matches a name against a DOS pattern. No pattern matches a hidden file, whose name starts with a dot. */
export const matches = routine({ name: i64, pattern: i64 }, i32, ({ name, pattern }) => {
  const [[stem, extension], [stems, extensions]] = [partsOf(name), partsOf(pattern)];
  const fits = partMatches({ part: stem, pattern: stems }).and(partMatches({ part: extension, pattern: extensions }));
  give(fits.and(length(stem).gt(0)));
});
