import { faultCode } from '../../abi/faults.js';
import { MAX_FILE_BYTES, MAX_FILE_NUMBER, MAX_MARGIN } from '../../abi/limits.js';
import { RANDOM_FILE, RecordKind } from '../../abi/random-file.js';
import { Errno, FILESTAT, FileType, OPEN_CREATE } from '../../abi/wasi.js';
import {
  f64,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  load,
  loop,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  when,
  wide,
} from '../builder/index.js';
import { fail, finite } from '../faults.js';
import { allocate, allocateZeroed } from '../heap.js';
import { subject } from '../messages.js';
import { control } from '../state.js';
import { skipBlanks } from '../text/lookalikes.js';
import { copyString, position } from '../text/strings.js';
import { charAt, contents, isText, length, literal, rest, sameText, slice, startsWith } from '../text/text.js';
import { CHANNEL, type Channel, channelAt, Encoding, Kind, Medium, NO_DESCRIPTOR } from './channel.js';
import { fileSlot, flushFile, forEachOpenFile, openFiles, recordBytes, releaseFile } from './closing.js';
import { trimEnd } from './fields.js';
import { CONTROL_Z, encodingOf } from './lines.js';
import { hostPath, openPath } from './paths.js';
import { errors, faultForErrno, terminal } from './streams.js';
import { answer, wasi } from './wasi.js';
import { checkErrno, failFile, fetch, WINDOW_BYTES } from './window.js';

export const MAGIC_WORD = RANDOM_FILE.magic.reduce(
  (word, byte, index) => word | (BigInt(byte) << BigInt(8 * index)),
  0n,
);
export const numericKind = (): I32 => select(control.extended, i32(RecordKind.extended), RecordKind.single);

export const flushOpenFiles = routine({}, none, () => {
  forEachOpenFile((file) => checkErrno(file, flushFile({ channel: file.self })));
});

/** The `file` statement. */
export const openFile = routine({ frame: i32, number: f64, name: i64 }, none, ({ frame, number, name }) => {
  const index = finite(number).toI32();
  unless(index.between(1, MAX_FILE_NUMBER), () => fail('fileNumber'));
  const slot = fileSlot(frame, index);
  const previous = load.i32(slot);
  store.i32(slot, 0);
  releaseFile({ channel: previous });
  // The file may be open under another number too, and must be seen as it now is.
  flushOpenFiles({});

  const trimmed = trimEnd({ text: name });
  unless(length(trimmed), () => fail('fileName'));
  when(
    charAt(trimmed, 0).is(':'),
    () => attachSwitch({ slot, name: trimmed, description: rest(trimmed, 1) }),
    () => openNamed({ slot, name: trimmed, path: trimmed }),
  );
});

/** The channel is put in `slot` first, so that it is closed with its unit even if opening it fails. */
export const newChannel = routine({ slot: i32, name: i64 }, i32, ({ slot, name }) => {
  const file = channelAt(allocateZeroed({ bytes: CHANNEL.size }));
  file.medium = i32(Medium.disk);
  file.fd = i32(NO_DESCRIPTOR);
  file.users = i32(1);
  file.margin = control.margin;
  file.nextOpen = openFiles.first;
  openFiles.first = file.self;
  store.i32(slot, file.self);
  file.name = copyString({ block: 0, text: name });
  file.window = allocate({ bytes: WINDOW_BYTES });
  file.capacity = i32(WINDOW_BYTES);
  give(file.self);
});

const openNamed = routine({ slot: i32, name: i64, path: i64 }, none, ({ slot, name, path }) => {
  const file = channelAt(newChannel({ slot, name }));
  when(isText(path, '*'), () => {
    file.medium = i32(Medium.memory);
    give();
  });
  file.path = hostPath({ name: path });
  noteSharing({ channel: file.self });
  findFile({ channel: file.self });
});

/** Marks the channel, and the others that have its path, if there are any. */
export const noteSharing = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  file.isShared = i32(0);
  forEachOpenFile((other) => {
    when(other.self.ne(channel).and(sameText({ left: contents(other.path), right: contents(file.path) })), () => {
      other.isShared = file.isShared = i32(1);
    });
  });
});

function failToOpen(file: Channel, errno: I32): void {
  const isDenied = errno.eq(Errno.notCapable);
  const isMisnamed = errno.eq(Errno.nameTooLong).or(errno.eq(Errno.invalid));
  const isFull = faultForErrno(errno).eq(faultCode('diskFull'));
  const other = select(isFull, faultForErrno(errno), faultCode('cannotOpen'));
  failFile(
    file,
    select(isDenied, i32(faultCode('fileNotAllowed')), select(isMisnamed, i32(faultCode('fileName')), other)),
  );
}

/** Opens the channel's file if there is one by now. */
export const findFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const path = contents(file.path);
  const errno = mutable(openPath({ path, flags: 0, writable: 1 }));
  when(errno.eq(Errno.noEntry), give);
  when(
    errno.eq(Errno.access).or(errno.eq(Errno.readOnly)).or(errno.eq(Errno.notPermitted)).or(errno.eq(Errno.notCapable)),
    () => {
      file.readOnly = i32(1);
      errno.set(openPath({ path, flags: 0, writable: 0 }));
    },
  );
  when(errno, () => failToOpen(file, errno));
  file.fd = load.i32(answer);
  examine({ channel });
});

export const createFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(file.readOnly, () => failFile(file, 'fileReadOnly'));
  when(file.medium.ne(Medium.disk).or(file.fd.ne(NO_DESCRIPTOR)), give);
  const errno = openPath({ path: contents(file.path), flags: OPEN_CREATE, writable: 1 });
  when(errno, () => failToOpen(file, errno));
  file.fd = load.i32(answer);
});

/** Learns the size and kind of the file from its contents. */
export const examine = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  checkErrno(file, wasi.stat({ fd: file.fd, result: answer }));
  when(load.u8(answer, FILESTAT.type).eq(FileType.directory), () => failFile(file, 'cannotOpen'));
  when(load.i64(answer, FILESTAT.size).gt(MAX_FILE_BYTES), () => failFile(file, 'fileTooLarge'));
  file.size = load.i32(answer, FILESTAT.size);
  file.windowLength = i32(0);
  file.kind = i32(Kind.empty);
  const resumeAt = file.position;
  file.position = i32(0);
  when(file.size, () => {
    const sample = file.size.min(WINDOW_BYTES);
    const at = fetch({ channel, count: sample });
    const isOurs = sample.ge(4).and(load.i32(at).eq(Number(MAGIC_WORD & 0xffffffffn)));
    when(
      isOurs,
      () => examineRandom({ channel, header: at }),
      () => examineText({ channel, at, sample }),
    );
  });
  file.position = select(file.kind.ge(Kind.numbers), resumeAt.max(RANDOM_FILE.headerBytes), resumeAt).min(file.size);
});

const examineRandom = routine({ channel: i32, header: i32 }, none, ({ channel, header }) => {
  const file = channelAt(channel);
  when(file.size.lt(RANDOM_FILE.headerBytes).or(load.i64(header).ne(wide(MAGIC_WORD))), () =>
    failFile(file, 'fileDamaged'),
  );
  when(load.u8(header, RANDOM_FILE.versionOffset).ne(RANDOM_FILE.version), () => failFile(file, 'fileVersion'));
  const kind = load.u8(header, RANDOM_FILE.kindOffset);
  const margin = load.u16(header, RANDOM_FILE.marginOffset);
  unless(kind.between(RecordKind.single, RecordKind.string).and(margin.le(MAX_MARGIN)), () =>
    failFile(file, 'fileDamaged'),
  );
  when(kind.ne(RecordKind.string).and(kind.ne(numericKind())), () => failFile(file, 'filePrecision'));
  file.kind = select(kind.eq(RecordKind.string), i32(Kind.strings), Kind.numbers);
  file.margin = margin;
  const size = load
    .i32(header, RANDOM_FILE.countOffset)
    .toI64Unsigned()
    .mul(recordBytes(file).toI64())
    .add(RANDOM_FILE.headerBytes);
  when(size.gt(file.size.toI64()), () => failFile(file, 'fileDamaged'));
  file.size = size.low();
  file.windowLength = file.windowLength.min(file.size);
});

const examineText = routine({ channel: i32, at: i32, sample: i32 }, none, ({ channel, at, sample }) => {
  const file = channelAt(channel);
  file.kind = i32(Kind.text);
  const second = select(sample.gt(1), load.u8(at, 1), 1);
  // Without a mark, UTF-16 must show its zeros in the second character too.
  const guess = encodingOf(load.u8(at), second);
  const isMarked = load.u8(at).ge(0xfe);
  const [third, fourth] = [load.u8(at, 2).ne(0), load.u8(at, 3).ne(0)];
  const goesOn = sample
    .ge(4)
    .and(third.ne(fourth))
    .and(third.eq(guess.eq(Encoding.utf16le)));
  file.encoding = select(isMarked.or(goesOn), guess, Encoding.bytes);
  when(file.encoding.ne(Encoding.bytes), give);
  const isPadding = (byte: I32): I32 => byte.eq(0).or(byte.eq(CONTROL_Z));
  unless(load.u8(at), () => failFile(file, 'fileForeign'));
  forRange(1, sample, (index) => {
    when(
      load
        .u8(at.add(index).sub(1))
        .not()
        .and(isPadding(load.u8(at.add(index))).not()),
      () => failFile(file, 'fileForeign'),
    );
  });
  // Padding at the end is no part of the text, and printing goes on before it.
  loop((leave) => {
    unless(file.size, leave);
    file.position = file.size.sub(1).and(-WINDOW_BYTES);
    const count = file.size.sub(file.position);
    unless(isPadding(load.u8(fetch({ channel, count }).add(count).sub(1))), leave);
    file.size = file.size.sub(1);
  });
});

/** The first word of `text`, and what follows it. */
function takeWord(text: I64): { word: I64; after: I64 } {
  const end = mutable(length(text));
  forRange(0, length(text), (at, leave) => {
    when(charAt(text, at).is(' \t'), () => {
      end.set(at);
      leave();
    });
  });
  return { word: slice(text, 0, end), after: rest(text, skipBlanks({ text, from: end })) };
}

/** `description` is a switch's name, and how to attach it if it is not attached yet. */
const attachSwitch = routine({ slot: i32, name: i64, description: i64 }, none, ({ slot, name, description }) => {
  const connect = (channel: I32): void => {
    channelAt(channel).users = channelAt(channel).users.add(1);
    store.i32(slot, channel);
    give();
  };
  const invalid = (): void => {
    subject.file = name;
    fail('fileName');
  };
  const { word: switchName, after: attachment } = takeWord(description);
  unless(length(switchName), invalid);
  when(isText(switchName, 'user_input').or(isText(switchName, 'user_output')).or(isText(switchName, 'user_i/o')), () =>
    connect(terminal.self),
  );
  when(isText(switchName, 'error_output'), () => connect(errors.self));
  forEachOpenFile((file) =>
    when(sameText({ left: contents(file.switchName), right: switchName }), () => connect(file.self)),
  );

  const { word: module, after: operands } = takeWord(attachment);
  when(startsWith(module, literal('tty')), () => connect(terminal.self));
  when(startsWith(module, literal('syn')), () => {
    attachSwitch({ slot, name, description: takeWord(operands).word });
    give();
  });
  const isTape = startsWith(module, literal('record_stream'));
  unless(isTape.or(startsWith(module, literal('vfile'))), invalid);
  const path = mutable(takeWord(operands).word);
  when(isTape, () => {
    // record_stream_ -target ntape_ REEL[,9track] -raw [-write]
    const reel = takeWord(takeWord(takeWord(operands).after).after).word;
    const comma = position({ text: reel, part: literal(','), from: 1 });
    path.set(slice(reel, 0, select(comma, comma.sub(1), length(reel))));
  });
  unless(length(path), invalid);
  openNamed({ slot, name, path });
  const file = channelAt(load.i32(slot));
  file.switchName = copyString({ block: 0, text: switchName });
  when(file.kind.ge(Kind.numbers), () => failFile(file, 'fileType'));
  when(
    isTape.and(position({ text: operands, part: literal('-write'), from: 1 }).not()),
    () => (file.readOnly = i32(1)),
  );
});
