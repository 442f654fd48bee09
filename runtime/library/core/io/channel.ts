/** The channel: the state of one open file or standard stream, for every dialect. */
import { record } from '../../../abi/record.js';
import { type I32, type View, view } from '../../builder/index.js';

/**
 * What a file holds. An `empty` one takes its kind from the first thing written. `numbers` and `strings` are Multics's
 * random-access files, and `bytes` is any file of GW-BASIC's.
 */
export const Kind = { bytes: -1, empty: 0, text: 1, numbers: 2, strings: 3 } as const;
/** Where a channel's bytes are. The `void` swallows what is written, and has nothing to read. */
export const Medium = { stream: 0, disk: 1, memory: 2, void: 3 } as const;
export const Encoding = { undecided: 0, bytes: 1, utf16le: 2, utf16be: 3 } as const;
/**
 * Where new bytes go in a file of `bytes`: `anywhere` in it; `inOrder` from its start; or `atEnd`, which is over its
 * EOF marker (a Ctrl-Z) and after whatever other runs have added.
 */
export const Writing = { anywhere: 0, inOrder: 1, atEnd: 2 } as const;
/** What the bytes above ASCII mean. */
export const CodePage = { undecided: 0, utf8: 1, buffers: 2, dos: 3 } as const;
export const NO_DESCRIPTOR = -1;
export const CONTROL_Z = 26;

/**
 * An open file or standard stream. Its bytes pass through a buffer (see `buffering.ts`), which for a temporary file
 * holds the whole of it, or through a cache of its records (see `records.ts`). The fields from `line` on serve reading:
 * see `lines.ts` and `../tables/`.
 */
export const CHANNEL = record({
  medium: 'i32',
  kind: 'i32',
  /** `NO_DESCRIPTOR` for a file that does not exist until it is written. */
  fd: 'i32',
  /** A second descriptor, opened for appending, so that printing lands after what other runs add. 0 until needed. */
  appendFd: 'i32',
  /** Whether an append is under way, and the file's size when it began. */
  isAppending: 'i32',
  appendingFrom: 'i32',
  /** For a file of `bytes`: its `Writing`, and where its last append ended. */
  writing: 'i32',
  appendedTo: 'i32',
  /** With `inode`, the host's identity for the file, once it has a descriptor. */
  device: 'i64',
  inode: 'i64',
  /**
   * Whether the file is a named pipe. One is opened only when its first use shows the direction, and what is read from
   * it is kept in memory. A standard stream counts as a pipe when the host does not say what it is.
   */
  isPipe: 'i32',
  /** The reason why the file cannot be written, as a string value, or 0 if it can be. */
  readOnly: 'i64',
  isTerminal: 'i32',
  /** How many file numbers refer to the channel. */
  users: 'i32',
  /** String blocks: the name as the program gave it, the host's path, and the I/O switch if there is one. */
  name: 'i32',
  path: 'i32',
  switchName: 'i32',
  nextOpen: 'i32',
  /** Whether another channel has had the same file open since this one was last used. */
  isShared: 'i32',
  /** How many more statements may trust what is known of the file, before checking what other runs have done to it. */
  lease: 'i32',
  /** Whether each record goes to or comes from the disk by itself, since the file is being shared. */
  isUnbuffered: 'i32',

  position: 'i32',
  size: 'i32',
  /** For a random file, how much of that is known to be on disk, and in Multics to be covered by its header's count. */
  storedSize: 'i32',
  /** A random file's `RECORD_CACHE`, or 0 until a record is used. */
  cache: 'i32',
  /** If the position was at a Multics random file's end and other runs then added records, that position, or 0. */
  formerEnd: 'i32',
  /** Whether NULs or Ctrl-Z follow the `size` bytes of a text. */
  isPadded: 'i32',
  /** Whether closing the file adds a Ctrl-Z. */
  endsWithEofMarker: 'i32',
  buffer: 'i32',
  capacity: 'i32',
  /** The buffer holds `bufferLength` bytes of the file, from this offset. */
  bufferStart: 'i32',
  bufferLength: 'i32',
  /** The range of the buffer that has yet to be written to the file. `dirtyTo` is 0 if there is none. */
  dirtyFrom: 'i32',
  dirtyTo: 'i32',
  /** Whether writing that range or the changed records has failed, and the program has been told. */
  hasFailed: 'i32',

  margin: 'i32',
  marginIsSet: 'i32',
  column: 'i32',
  /** Whether printing may go on from the position, without finding the file's end again. */
  printing: 'i32',

  /** Whether the file's name ends in `.csv` or `.tsv`: see `csv-output.ts`. */
  isCsv: 'i32',
  /** Whether a file that GW-BASIC has open was written by another program: see `microsoft/files/text-files.ts`. */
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
  /** Whether the file was last read value by value, in which case blank lines do not count as more to read. */
  readsValues: 'i32',
  /** What has been read since the last test for the end of the file: a `SinceTest`. */
  sinceTest: 'i32',

  /** The line as a row of a table: its `Layout`, and how many of its values have been taken. */
  layout: 'i32',
  hasQuotes: 'i32',
  hasTabOrSemicolon: 'i32',
  cellIndex: 'i32',
  /**
   * The ids of the statements that took the row's first value and its latest, and whether one statement has run twice
   * in succession within the row.
   */
  starter: 'i32',
  reader: 'i32',
  isLooped: 'i32',
  /** Whether the row before had the same `starter`. */
  startsAlike: 'i32',
  /** A bit for each statement that has started in the middle of the row. */
  resumers: 'i32',
  /** Of the row before: how many values were taken, whether more separators followed them, and its `resumers`. */
  width: 'i32',
  endedOpen: 'i32',
  pastResumers: 'i32',
  /** The statement that has passed over a column as padding, with that column and the count of the row's cells. */
  skipper: 'i32',
  skippedColumn: 'i32',
  skippedOutOf: 'i32',
  /** The row's `shapeOf`, if it looks like a row of a table but is being read as one string. Otherwise 0. */
  unsplitShape: 'i32',
  /** The `RowForm`s of the rows that `reader` has taken number by number. */
  rowForms: 'i32',
  /** What the file has shown so far of its separator and its decimal marks, or 0. */
  tableSeparator: 'i32',
  decimalMarks: 'i32',
});

export type Channel = View<typeof CHANNEL.fields>;
export const channelAt = (address: I32 | number): Channel => view(CHANNEL, address);

/** Whether GW-BASIC has opened the file. */
export const isDosFile = (file: Channel): I32 => file.kind.eq(Kind.bytes);

/**
 * A lease also ends when the run waits, opens a file or watches the clock, so this limit matters only to a loop that
 * does none of those.
 */
export const FULL_LEASE = 65_536;

/** Counts a statement against the file's lease. The result says whether the lease had already ended. */
export function spendLease(file: Channel): I32 {
  const { lease } = file;
  file.lease = lease.sub(lease.ne(0));
  return lease.not();
}

export const isRandom = (file: Channel): I32 => file.kind.ge(Kind.numbers);
export const isStream = (file: Channel): I32 => file.medium.eq(Medium.stream);
