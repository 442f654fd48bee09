/**
 * Multics's statements and functions on an open file. A file holds either text or random-access records of numbers or
 * strings. Each statement starts by getting its channel from `fileChannel`, which checks that the file suits it.
 */
import { MAX_FILE_BYTES, MAX_FILE_NUMBER } from '../../../abi/limits.js';
import { Use } from '../../../abi/options.js';
import { RANDOM_FILE, RecordKind } from '../../../abi/random-file.js';
import {
  f64,
  fillBytes,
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
  store,
  unless,
  when,
  wide,
} from '../../builder/index.js';
import { fail, finite } from '../../core/faults.js';
import { checkErrno, commit, failFile, failPastEnd, fetch, reach, writeOpenFiles } from '../../core/io/buffering.js';
import {
  type Channel,
  channelAt,
  Encoding,
  isRandom,
  isStream,
  Kind,
  Medium,
  NO_DESCRIPTOR,
  spendLease,
} from '../../core/io/channel.js';
import { fileSlot, flushFile, recordBytes, recordsBefore } from '../../core/io/closing.js';
import { forgetOthersLines, requireFile, rewind } from '../../core/io/emptying.js';
import { hasMoreText } from '../../core/io/lines.js';
import { createFile, noteSharing } from '../../core/io/opening.js';
import { printNewline } from '../../core/io/print.js';
import { changeRecord, findRecord } from '../../core/io/records.js';
import { errors, terminal } from '../../core/io/streams.js';
import { snapshot } from '../../core/text/strings.js';
import { copyText, isText, length, slice, textOf } from '../../core/text/text.js';
import { hasValue } from '../input.js';
import { connectPipe, examine, findFile, MAGIC_WORD, numericKind, openToAppend } from './opening.js';

const DEFAULT_STRING_MARGIN = 10;
const canBeRandom = (file: Channel): I32 => file.kind.ne(Kind.text).and(file.switchName.not());

function kindFor(use: I32): I32 {
  const isNumeric = use.eq(Use.readNumbers).or(use.eq(Use.writeNumbers));
  return select(use.le(Use.print), i32(Kind.text), select(isNumeric, i32(Kind.numbers), Kind.strings));
}

/** Returns the channel of a file number, made ready for a `Use`. A use that writes needs `fileChannelToWrite`. */
export const fileChannel = routine({ frame: i32, number: f64, use: i32 }, i32, ({ frame, number, use }) => {
  const index = finite(number).toI32();
  unless(index.between(0, MAX_FILE_NUMBER), () => fail('fileNumber'));
  const channel = select(index, load.i32(fileSlot(frame, index)), terminal.self);
  when(channel.not().or(index.not().and(use.ge(Use.readNumbers))), () => fail('fileNumber'));
  const file = channelAt(channel);
  when(file.isShared.or(isRandom(file).and(spendLease(file))), () => {
    catchUp({ channel });
    noteSharing({ channel });
  });
  // A file that did not exist may have been created since, under this name or another.
  when(file.kind.eq(Kind.empty), () => when(use.ne(Use.any).or(file.fd.eq(NO_DESCRIPTOR)), () => catchUp({ channel })));
  when(use.eq(Use.any), () => give(channel));
  when(file.isPipe, () => when(use.ne(Use.print).and(use.lt(Use.writeNumbers)), () => connectPipe({ channel })));

  const wanted = kindFor(use);
  when(file.kind.ne(wanted), () => {
    const isOpenToIt = file.kind.eq(Kind.empty).and(wanted.eq(Kind.text).or(canBeRandom(file)));
    unless(isOpenToIt, () => failFile(file, 'fileType'));
  });
  when(use.eq(Use.input), () => {
    when(channel.eq(errors.self), () => failFile(file, 'fileType'));
    when(file.position.ge(file.size), () => catchUp({ channel }));
    file.printing = i32(0);
  });
  give(channel);
});

/** This is a separate routine so that a program which only reads links no code that writes, which its host can see. */
export const fileChannelToWrite = routine({ frame: i32, number: f64, use: i32 }, i32, ({ frame, number, use }) => {
  const channel = fileChannel({ frame, number, use });
  const file = channelAt(channel);
  when(use.eq(Use.print).and(file.printing.or(isStream(file)).not()), () => beginPrinting({ channel }));
  when(use.ge(Use.writeNumbers), () => {
    when(file.kind.eq(Kind.empty).or(file.readOnly.ne(0)), () => createFile({ channel }));
    when(file.kind.eq(Kind.empty), () => beginRandom({ channel, kind: kindFor(use) }));
    // The program means to add a record, and not to replace one that it has never seen.
    when(file.position.eq(file.formerEnd), () => (file.position = file.size));
    file.formerEnd = i32(0);
  });
  give(channel);
});

/** Takes in what has been written to the same file under another number, or by another unit or run. */
const catchUp = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(file.medium.ne(Medium.disk), give);
  writeOpenFiles({});
  // The file's end may no longer be where this channel left off.
  file.printing = i32(0);
  const wasAtEnd = file.position.eq(file.size).and(file.isShared.not());
  when(
    file.fd.eq(NO_DESCRIPTOR),
    () => findFile({ channel }),
    () => examine({ channel }),
  );
  when(wasAtEnd.and(isRandom(file)).and(file.position.lt(file.size)), () => (file.formerEnd = file.position));
});

/** Moves to the end of the file, since printing appends, and ends the last line there if it is unfinished. */
const beginPrinting = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  catchUp({ channel });
  when(file.encoding.gt(Encoding.bytes).and(file.size.gt(0)), () => failFile(file, 'fileEncoding'));
  createFile({ channel });
  openToAppend({ channel });
  forgetOthersLines(file);
  file.kind = i32(Kind.text);
  file.encoding = i32(Encoding.bytes);
  file.printing = i32(1);
  file.hasValues = i32(0);
  file.position = file.size;
  when(file.size.gt(0).and(file.column.not()), () => {
    file.position = file.size.sub(1);
    unless(load.u8(fetch({ channel, count: 1 })).is('\r\n'), () => printNewline({ channel }));
  });
});

const beginRandom = routine({ channel: i32, kind: i32 }, none, ({ channel, kind }) => {
  const file = channelAt(channel);
  const isNumeric = kind.eq(Kind.numbers);
  const stringMargin = select(file.marginIsSet, file.margin, DEFAULT_STRING_MARGIN);
  file.margin = select(isNumeric, i32(1), stringMargin);
  const header = reach(file, RANDOM_FILE.headerBytes);
  store.i64(header, wide(MAGIC_WORD));
  store.u8(header, RANDOM_FILE.version, RANDOM_FILE.versionOffset);
  store.u8(header, select(isNumeric, numericKind(), RecordKind.string), RANDOM_FILE.kindOffset);
  store.u16(header, file.margin, RANDOM_FILE.marginOffset);
  store.i32(header, 0, RANDOM_FILE.countOffset);
  file.kind = kind;
  commit(file, RANDOM_FILE.headerBytes);
  // The header is written at once. Later, its count of 0 could overwrite that of another run's records.
  checkErrno(file, flushFile({ channel }));
});

/** The index of the record at the position. For numbers `bytes` is a constant, which makes the division a shift. */
const indexOf = (file: Channel, bytes: I32): I32 => file.position.sub(RANDOM_FILE.headerBytes).divUnsigned(bytes);

/** Yields the address of the record at the position, and moves past it. A temporary file is all in its buffer. */
function nextRecord(file: Channel, kind: 'numbers' | 'strings'): I32 {
  when(file.position.ge(file.size), () => awaitRecord({ channel: file.self, kind: Kind[kind] }));
  const [bytes, address] = [kind === 'numbers' ? i32(8) : recordBytes(file), mutable(file.buffer.add(file.position))];
  when(file.medium.eq(Medium.disk), () => address.set(findRecord(file, indexOf(file, bytes), bytes)));
  file.position = file.position.add(bytes);
  return address;
}

/** At the end of the file, raises a fault unless another run has added a record of that `kind`. */
const awaitRecord = routine({ channel: i32, kind: i32 }, none, ({ channel, kind }) => {
  const file = channelAt(channel);
  catchUp({ channel });
  when(file.position.ge(file.size), () => failPastEnd(file, 'endOfInput'));
  unless(file.kind.eq(kind), () => failFile(file, 'fileType'));
});

/** Has `fill` store the record at the position, and moves past it. */
function putRecord(file: Channel, bytes: I32, fill: (address: I32) => void): void {
  const inMemory = (): void => {
    fill(reach(file, bytes));
    commit(file, bytes);
  };
  const onDisk = (): void => {
    when(file.position.add(bytes).gt(MAX_FILE_BYTES), () => failFile(file, 'diskFull'));
    changeRecord(file, indexOf(file, bytes), bytes, fill);
    file.position = file.position.add(bytes);
  };
  when(file.medium.eq(Medium.disk), onDisk, inMemory);
}

export const readNumber = routine({ channel: i32 }, f64, ({ channel }) => {
  const value = load.f64(nextRecord(channelAt(channel), 'numbers'));
  unless(value.isFinite(), () => failFile(channelAt(channel), 'fileDamaged'));
  give(value);
});

export const readString = routine({ channel: i32 }, i64, ({ channel }) => {
  const at = nextRecord(channelAt(channel), 'strings');
  when(load.u16(at).gt(channelAt(channel).margin), () => failFile(channelAt(channel), 'fileDamaged'));
  give(snapshot({ text: textOf(at.add(2), load.u16(at)) }));
});

export const writeNumber = routine({ channel: i32, value: f64 }, none, ({ channel, value }) => {
  // Adding zero drops the sign of a zero, which no program may see.
  const number = finite(value).add(0);
  putRecord(channelAt(channel), i32(8), (at) => store.f64(at, number));
});

export const writeString = routine({ channel: i32, text: i64 }, none, ({ channel, text }) => {
  const file = channelAt(channel);
  const [bytes, kept] = [recordBytes(file), slice(text, 0, length(text).min(file.margin))];
  putRecord(file, bytes, (at) => {
    store.u16(at, length(kept));
    copyText({ target: at.add(2), text: kept });
    const end = length(kept).add(1).shl(1);
    when(end.lt(bytes), () => fillBytes(at.add(end), 0, bytes.sub(end)));
  });
});

export const resetText = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  requireFile(file);
  when(isRandom(file), () => failFile(file, 'fileType'));
  when(file.column, () => {
    file.position = file.size;
    printNewline({ channel });
  });
  // What was printed may have landed after the lines of another run.
  when(file.printing, () => catchUp({ channel }));
  rewind(file);
});

/** Moves the pointer to a record, or to just past the last one so that more can be added. */
export const resetRandom = routine({ channel: i32, record: f64 }, none, ({ channel, record }) => {
  const file = channelAt(channel);
  requireFile(file);
  unless(canBeRandom(file), () => failFile(file, 'fileType'));
  const index = finite(record).trunc();
  unless(index.ge(0).and(index.le(recordsBefore(file, file.size).toF64())), () => failPastEnd(file, 'filePointer'));
  file.formerEnd = i32(0);
  when(isRandom(file), () => (file.position = index.toI32().mul(recordBytes(file)).add(RANDOM_FILE.headerBytes)));
});

export const hasMore = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  when(isStream(file), () => give(1));
  when(file.hasValues, () => when(hasValue({ channel }), () => give(1)));
  when(file.isPipe, () => connectPipe({ channel }));
  when(file.position.ge(file.size), () => catchUp({ channel }));
  when(file.kind.eq(Kind.text), () => give(hasMoreText({ channel })));
  give(file.position.lt(file.size));
});

/** Makes a routine that returns a property of a file, and raises a fault for a file that `fits` refuses. */
const inquiry = (fits: (file: Channel) => I32, property: (file: Channel) => I32) =>
  routine({ channel: i32 }, i32, ({ channel }) => {
    const file = channelAt(channel);
    unless(fits(file), () => failFile(file, 'fileNumber'));
    give(property(file));
  });

export const printPosition = inquiry(
  (file) => isRandom(file).not(),
  (file) => file.column,
);
export const filePointer = inquiry(canBeRandom, (file) => recordsBefore(file, file.position));
export const fileLength = inquiry(canBeRandom, (file) => recordsBefore(file, file.size));
export const fileMargin = routine({ channel: i32 }, i32, ({ channel }) => give(channelAt(channel).margin));

/** The answer for `word`, or -1 if it is none of the words. */
function answerFor(word: I64, answers: Record<string, I32>): I32 {
  const result = mutable(i32(-1));
  for (const [known, value] of Object.entries(answers)) when(isText(word, known), () => result.set(value));
  return result;
}

export const isPermitted = routine({ channel: i32, operation: i64 }, i32, ({ channel, operation }) => {
  const file = channelAt(channel);
  const [holdsText, writable, isFile] = [isRandom(file).not(), file.readOnly.not(), isStream(file).not()];
  const input = holdsText.and(channel.ne(errors.self));
  const read = canBeRandom(file);
  give(
    answerFor(operation, {
      input,
      linput: input,
      print: holdsText.and(writable),
      read,
      reset: isFile,
      scratch: isFile.and(writable),
      write: read.and(writable),
    }),
  );
});

export const isOfType = routine({ frame: i32, number: f64, type: i64 }, i32, ({ frame, number, type }) => {
  const index = finite(number).toI32();
  unless(index.between(0, MAX_FILE_NUMBER), () => fail('fileNumber'));
  const channel = select(index, load.i32(fileSlot(frame, index)), terminal.self);
  const file = channelAt(channel);
  const any = channel.ne(0);
  const is = (kind: number): I32 => any.and(file.kind.eq(kind).or(file.kind.eq(Kind.empty)));
  give(
    answerFor(type, {
      numeric: is(Kind.numbers),
      string: is(Kind.strings),
      terminal: is(Kind.text),
      tty: any.and(isStream(file)),
      any,
    }),
  );
});

/** Binds a subprogram's file number to the channel that was passed for it. */
export const adoptFile = routine({ frame: i32, number: i32, channel: i32 }, none, ({ frame, number, channel }) => {
  channelAt(channel).users = channelAt(channel).users.add(1);
  store.i32(fileSlot(frame, number), channel);
});
