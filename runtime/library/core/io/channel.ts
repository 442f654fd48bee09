import { record } from '../../../abi/record.js';
import { type I32, type View, view } from '../../builder/index.js';

/** What a file holds. An empty one takes its kind from the first thing written. `bytes` are taken as they are. */
export const Kind = { bytes: -1, empty: 0, text: 1, numbers: 2, strings: 3 } as const;
/** The `void` swallows what is written, and has nothing to read. */
export const Medium = { stream: 0, disk: 1, memory: 2, void: 3 } as const;
export const Encoding = { undecided: 0, bytes: 1, utf16le: 2, utf16be: 3 } as const;
/**
 * Where a file's new bytes belong: `anywhere` in it, or `inOrder` from its start, or `atEnd`, over the end mark and after
 * whatever other runs have added.
 */
export const Writing = { anywhere: 0, inOrder: 1, atEnd: 2 } as const;
/** What the bytes above ASCII mean. */
export const CodePage = { undecided: 0, utf8: 1, buffers: 2, dos: 3 } as const;
export const NO_DESCRIPTOR = -1;
export const CONTROL_Z = 26;

/** An open file or standard stream. Its bytes pass through a window, which for a temporary file is all of it. */
export const CHANNEL = record({
  medium: 'i32',
  kind: 'i32',
  /** `NO_DESCRIPTOR` for a file that does not exist until it is written. */
  fd: 'i32',
  /** A second descriptor, through which printing appends, whatever other runs have added. 0 until it is needed. */
  appendFd: 'i32',
  /** Whether an append is under way, and the file's size when it began. */
  isAppending: 'i32',
  appendingFrom: 'i32',
  /** For a file of `bytes`: its `Writing`, and where its last append ended. */
  writing: 'i32',
  appendedTo: 'i32',
  /** The host's name for the file, once it has a descriptor. */
  device: 'i64',
  inode: 'i64',
  /**
   * A named pipe is opened only when its first use shows in which direction. What is read of it is kept in memory.
   * A standard stream counts as a pipe when the host does not say what it is.
   */
  isPipe: 'i32',
  /** Why it cannot be written, as a string value, or 0 if it can. */
  readOnly: 'i64',
  isTerminal: 'i32',
  /** How many file numbers refer to it. */
  users: 'i32',
  /** String blocks: the name as the program gave it, the host's path, and the I/O switch if there is one. */
  name: 'i32',
  path: 'i32',
  switchName: 'i32',
  nextOpen: 'i32',
  /** Whether another channel has had the same file open since this one was last used. */
  isShared: 'i32',
  /** How many more statements may use what is known of the file, before a new look at what other runs have done. */
  lease: 'i32',
  /** Whether each record goes to or comes from the disk by itself, since the file is being shared. */
  isUnbuffered: 'i32',

  position: 'i32',
  size: 'i32',
  /** How much of a Multics random file its header is known to count. */
  countedSize: 'i32',
  /** Where the position was at such a file's end, until other runs added records there. Otherwise 0. */
  formerEnd: 'i32',
  /** Whether NULs or Ctrl-Z follow the `size` bytes of a text. */
  isPadded: 'i32',
  /** Whether closing it adds a Ctrl-Z. */
  endsWithEofMarker: 'i32',
  buffer: 'i32',
  capacity: 'i32',
  bufferStart: 'i32',
  bufferLength: 'i32',
  /** The part of the window that the file does not have yet. */
  dirtyFrom: 'i32',
  dirtyTo: 'i32',
  /** Whether only some of that part has changed. A mask, which follows the window, then has 1 for each such byte. */
  hasGaps: 'i32',
  /** Whether writing that part has failed, and the program has been told. */
  hasFailed: 'i32',

  margin: 'i32',
  marginIsSet: 'i32',
  column: 'i32',
  /** Whether printing may go on from the position, with no new look for the file's end. */
  printing: 'i32',

  /** Whether it is written for other programs: see `exports.ts`. */
  isCsv: 'i32',
  /** Whether a file of GW-BASIC's was written by another program: see `gw/text-files.ts`. */
  isForeign: 'i32',
  encoding: 'i32',
  codePage: 'i32',
  afterCarriageReturn: 'i32',
  /** The line being read, as a string block, and how far `input` has come in it. */
  line: 'i32',
  cursor: 'i32',
  lineNumber: 'i32',
  /** Where in the file the line starts. Only GW-BASIC goes back to it. */
  lineStart: 'i32',
  /** Whether the line has values that no statement has taken or thrown away. */
  hasValues: 'i32',
  /** Whether the line ended with `&`. */
  continues: 'i32',
  /** Whether it was last read value by value, to which blank lines do not matter. */
  readsValues: 'i32',
  /** A `SinceTest`. */
  sinceTest: 'i32',

  /** The line as a row of a table: its `Layout`, and how many of its values have been taken. */
  layout: 'i32',
  hasQuotes: 'i32',
  hasTabOrSemicolon: 'i32',
  cellIndex: 'i32',
  /** The statements that took its first value and its latest, and whether one has taken two turns running. */
  starter: 'i32',
  reader: 'i32',
  isLooped: 'i32',
  /** Whether the row before had the same `starter`. */
  startsAlike: 'i32',
  /** A bit for each statement that has started in the middle of the row. */
  resumers: 'i32',
  /** Of the row before: how many values were taken, whether more separators followed, and its `resumers`. */
  width: 'i32',
  endedOpen: 'i32',
  pastResumers: 'i32',
  /** The statement that has passed over a column as padding, with that column and the count of the row's cells. */
  skipper: 'i32',
  skippedColumn: 'i32',
  skippedOutOf: 'i32',
  /** The `shapeOf` the row, if it looks like one of a table but is taken for one string. Otherwise 0. */
  unsplitShape: 'i32',
  /** The `RowForm`s that `reader` has taken number by number. */
  rowForms: 'i32',
  /** What the file has shown so far of its separator and its decimal marks, or 0. */
  tableSeparator: 'i32',
  decimalMarks: 'i32',
});

export type Channel = View<typeof CHANNEL.fields>;
export const channelAt = (address: I32 | number): Channel => view(CHANNEL, address);

/** Whether GW-BASIC has opened it. */
export const isDosFile = (file: Channel): I32 => file.kind.eq(Kind.bytes);

export const maskOf = (file: Channel): I32 => file.buffer.add(file.capacity);

/** A lease also ends when the run waits, opens a file or watches the clock, so this bounds only a loop that does none of that. */
export const FULL_LEASE = 65_536;

/** Counts a statement against the file's lease, and says whether that had ended. */
export function spendLease(file: Channel): I32 {
  const { lease } = file;
  file.lease = lease.sub(lease.ne(0));
  return lease.not();
}

export const isRandom = (file: Channel): I32 => file.kind.ge(Kind.numbers);
export const isStream = (file: Channel): I32 => file.medium.eq(Medium.stream);
