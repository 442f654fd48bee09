/**
 * The layout of a module's memory, on which the compiler, the library and hosts agree. From address 0 up:
 *
 *     zeros                  so that a null string reads as an empty one
 *     records at fixed addresses, from `SHARED_ADDRESS`
 *     the library's static variables and tables, from `LIBRARY_ADDRESS`
 *     the program's static data
 *     the heap, up to `CONTROL.heapTop`
 */
import { record } from './record.js';

/** Addresses below this stay zero, so that a null string reads as an empty one. */
export const SHARED_ADDRESS = 16;

/**
 * What a host may read and write in any module. Built modules depend on these offsets:
 * changing one needs a new `MODULE_FORMAT_VERSION`.
 */
export const SHARED = record({
  /** The line being run. Stored only before something that can report a fault, and on entering a loop. */
  line: 'i32',
  /** The line of the latest fatal fault in the main program, plus one. */
  faultLine: 'i32',
  /** Whether replies that do not come from a terminal are copied to the output. */
  echo: 'i32',
  /** Local time minus UTC, in seconds. The host sets it when the time of day is read. */
  utcOffset: 'i32',
  /** 1 if the engine is Node's, on whose stack recursion can stay for longer. A module may ignore it. */
  hasNodeStack: 'i32',
  /** How many threads do the tasks of `SHARE_TASKS`, or 0 if the host does none. */
  threads: 'i32',
  /** The pages of memory that the user allows the program, or 0 if there is no such limit. */
  pageLimit: 'i32',
  /** 1 if the host has the module finish its files when it stops the run, as at a signal. */
  finishesFiles: 'i32',
});

/** Sixteen bytes that nothing reads, for the stores of compiled code whose value is not wanted. */
export const SINK_ADDRESS = 48;

export const CONTROL_ADDRESS = 64;

/** How the library is to behave, as the dialect sets it, and the state that compiled code shares with it. */
export const CONTROL = record({
  /** The address of the dialect's messages: see `encodeMessages`. */
  messages: 'i32',
  /** The program's lines, for dialects whose messages quote them: see `LISTED_LINE`. */
  listing: 'i32',
  listingLength: 'i32',
  margin: 'i32',
  zoneWidth: 'i32',
  /** A `Tidying`. */
  tidyLines: 'i32',
  maxString: 'i32',
  maxInputLine: 'i32',
  extended: 'i32',
  zeroToZero: 'f64',
  zeroToNegative: 'f64',
  /** The first byte that the heap has not handed out. */
  heapTop: 'i32',
  /** The newest temporary block. */
  temporaries: 'i32',
  /** The `UNIT` of the innermost running program unit that has one. */
  unit: 'i32',
  /** Set by a fatal fault in a subprogram, or by a trapped fault, until control is in the caller or the handler. */
  unwinding: 'i32',
  /** Polling points to pass before the next real check of the clock or of events. */
  pollCountdown: 'i32',
  /** In direct mode, the place to come back to: a line, or whatever else the dialect counts. */
  resumeLine: 'i32',
  /** What stands in for a number that has overflowed. */
  largest: 'f64',
  /** A `Trap`. */
  trap: 'i32',
  /** The fault that was last trapped, and the id of the statement that it came in. */
  trapped: 'i32',
  statementId: 'i32',
  /** In direct mode, the polling points to pass before the next look for Ctrl-C. */
  interruptCountdown: 'i32',
  /** Whether a fatal fault in the main program leaves its files open, so that direct mode can go on from there. */
  outlivesFaults: 'i32',
  /** Whether data and replies are read and written by the original's rules alone. */
  strict: 'i32',
  /** The `LOCATION` of the code that is running, or 0 for a main program. Stored along with `SHARED.line`. */
  location: 'i32',
  /** The free part of the current segment of the stack of frames. Both are 0 while the stack is empty. */
  stackTop: 'i32',
  stackLimit: 'i32',
});

/** When an unfinished output line is ended: never, before a message and at the end, or only where the run fails. */
export const Tidying = { never: 0, always: 1, fatalOnly: 2 } as const;

/** Whether the program handles its own faults. A fault inside the handler is fatal, however slight. */
export const Trap = { off: 0, armed: 1, handling: 2 } as const;

/** A word for GW-BASIC's TRON. It lies after `CONTROL`, in the memory that one program leaves to the next. */
export const TRACE_ADDRESS = 232;
/** The channel of file 0. */
export const TERMINAL_ADDRESS = 256;
/** GW-BASIC's `PLOTTER`. */
export const PLOTTER_ADDRESS = 640;
/** Where the library's own static memory starts. Addresses within that differ from one build to the next. */
export const LIBRARY_ADDRESS = 768;

export const LISTED_LINE = record({ number: 'i32', text: 'i64' });

/** An entry in a program's table of source locations. `ir/location.ts` describes the fields. */
export const LOCATION = record({
  file: 'i64',
  procedure: 'i64',
  line: 'i32',
  column: 'i32',
  isCalled: 'i32',
  /** The address of another entry, or 0. */
  inlinedAt: 'i32',
});

/**
 * The files and settings of a running program unit. Its file table follows at `UNIT.size`. A subprogram that has none
 * of its own runs without this record.
 */
export const UNIT = record({
  caller: 'i32',
  /** The fields of `CONTROL` as they were on entry. */
  temporaries: 'i32',
  stackTop: 'i32',
  stackLimit: 'i32',
  /** The argument of `setdigits`, or 0. */
  digits: 'i32',
  determinant: 'f64',
  inputCount: 'f64',
  /** Processor time at which `time` ends the unit, or 0. */
  deadline: 'f64',
});
/** Room for a `UNIT` and its file table. A host passes it to `enterUnit`, so the module format fixes it. */
export const UNIT_BYTES = 128;

/** The largest frame that goes on the stack. A larger one is a block of the heap. */
export const MAX_STACK_FRAME_BYTES = 16 * 1024;
/** Frames on the stack, and the arrays in them, are aligned for vectors. */
export const FRAME_ALIGNMENT = 16;

/**
 * An array's descriptor. Elements are 8 bytes each, stored by rows, with row 0 and column 0. A vector has `columns` 0.
 */
export const ARRAY = record({ data: 'i32', rows: 'i32', columns: 'i32', capacity: 'i32', rank: 'i32' });

/**
 * The header before each block of the heap. `next` links the block into a free list, or into the list of temporaries.
 */
export const HEADER = record({ size: 'i32', next: 'i32' });

/** The high word of an unset number: a signalling NaN, which no arithmetic produces. */
export const UNSET_HIGH_WORD = 0x7ff4_0000;

/**
 * A string variable or element, in any dialect. `block` is the address of the heap block that it owns, or 0 if it has
 * none and so is empty.
 */
export const STRING_CELL = record({
  block: 'i32',
  /** The bytes from the block's own characters to the variable's. It is 0 unless `FIELD` has put them in a record. */
  displacement: 'i32',
});

/**
 * The head of a string variable's block. The characters follow, 16 bits each, because `change` can make 9-bit ones. A
 * string value is an i64: the address of the characters, and their count in the high word.
 */
export const STRING = record({
  length: 'i32',
  /** Any length below this fits in the block, with `STRING_SLACK` to spare, and is within the dialect's limit. */
  room: 'i32',
});

/**
 * This many characters may be written past the end of a variable's string or a joined one, and read past the end of
 * any. So strings are copied in whole vectors.
 */
export const STRING_SLACK = 16;

/** An empty string may lie this many characters past the start of another, and still be read with its slack. */
export const MAX_STRAY = 256;

/** A block with more unused room than this may be given back, or an array could hoard memory. */
export const MAX_UNUSED_ROOM = 2048;

/** The routines that join strings take this many, of which some may be empty. */
export const JOINED_PARTS = 4;

/** One argument of `call`. */
export const ARGUMENT = record({
  kind: 'i32',
  /** A variable, an array descriptor, a channel, or the frame that a function closes over. */
  address: 'i32',
  /** For a function, its table index. */
  code: 'i32',
  /** For a function, a number that stands for its parameter types. */
  signature: 'i32',
  /** Where the value of an expression waits. */
  value: 'f64',
});

export const ARGUMENT_KINDS = [
  'number',
  'string',
  'numberVector',
  'stringVector',
  'numberMatrix',
  'stringMatrix',
  'numberFunction',
  'stringFunction',
  'file',
] as const;
export type ArgumentKind = (typeof ARGUMENT_KINDS)[number];

/** One level of a sparse array: cells below `dense` are in vectors, the rest in a hash table. */
export const SPARSE = record({
  dense: 'i32',
  values: 'i32',
  /** How many of the dense cells have a slot in `children`. */
  denseChildren: 'i32',
  children: 'i32',
  entries: 'i32',
  entryCapacity: 'i32',
  entryCount: 'i32',
  highest: 'i32',
  parent: 'i32',
  subscript: 'i32',
  /** At the root, up to four characters of the array's name. */
  name: 'i32',
});

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}
