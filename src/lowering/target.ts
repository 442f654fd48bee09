/**
 * What every dialect's lowering shares: the module being built, and the `CONTROL` record through which compiled code
 * configures the library and shares state with it.
 */
import { encodeMessages, type Messages } from '../../runtime/abi/faults.js';
import { CONTROL, CONTROL_ADDRESS, LISTED_LINE, type Tidying } from '../../runtime/abi/layouts.js';
import { MAX_INPUT_LINE_LENGTH, MAX_STRING_LENGTH } from '../../runtime/abi/limits.js';
import { alignUp, viewRecord } from '../../runtime/abi/record.js';
import { bytesOf, encodeText, packText } from '../../runtime/abi/text.js';
import { Builder } from '../ir/builder.js';
import { Func, type Memory, type Program, type Value } from '../ir/ir.js';
import type { Location } from '../ir/location.js';
import type { StaticMemory } from '../ir/memory.js';
import type { Routine } from '../ir/routines.js';
import type { SourceLine } from '../source/diagnostic.js';

export interface LanguageOptions {
  readonly strict: boolean;
  readonly extended: boolean;
}

/** The fields of `CONTROL` by which a dialect tells the library how to behave. */
export interface Settings {
  readonly messages: Messages;
  readonly margin: number;
  readonly zoneWidth: number;
  readonly tidyLines: (typeof Tidying)[keyof typeof Tidying];
  readonly strict?: boolean;
  readonly extended?: boolean;
  readonly maxString?: number;
  readonly maxInputLine?: number;
  readonly zeroToZero: number;
  readonly zeroToNegative: number;
  readonly largest?: number;
  /** The lowest address at which the heap may start. */
  readonly heapStart?: number;
}

/** For a profiled run, the source line that each counter belongs to, by the counter's address. */
export type Profile = Map<number, SourceLine>;

/** The IR program that lowering fills in, with its memory and its pool of string constants. */
export class Target implements Program {
  functions: Func[] = [];
  readonly exports = new Map<string, Func>();
  readonly table = new Map<number, Func>();
  readonly exportedRoutines: Routine[] = [];
  readonly locations = new Map<Location, number>();
  unwinds = false;
  survivesMathFaults = false;
  private readonly texts = new Map<string, number>();

  constructor(
    readonly memory: Memory,
    readonly profile?: Profile,
  ) {}

  /** Puts a string constant in the pool, and returns its address and length packed as a string value. */
  text(text: string): number {
    return this.characters(encodeText(text));
  }

  /** Like `text`, for a dialect whose characters are not the bytes of UTF-8. */
  characters(characters: Uint16Array): number {
    const key = characters.join();
    if (!this.texts.has(key))
      this.texts.set(key, packText(this.memory.constant(bytesOf(characters)), characters.length));
    return this.texts.get(key) as number;
  }

  exported(name: string, result: Func['result'] = 'none'): Builder {
    const func = new Func(name, result);
    this.exports.set(name, func);
    return new Builder(func);
  }

  /** Emits a profile counter. Each statement of a line is a `part` with its own, since a loop may lie within a line. */
  countLine(builder: Builder, line: SourceLine, part = 0): void {
    if (!this.profile) return;
    const address = this.memory.persistent(`count ${line.file} ${line.row} ${part}`, 8);
    this.profile.set(address, line);
    builder.store(address, builder.op('add', builder.load('f64', address), 1));
  }

  /** The table that `CONTROL.listing` points to. */
  listing(lines: readonly { number: number; text: string }[]): Uint8Array {
    const bytes = new Uint8Array(lines.length * LISTED_LINE.size);
    lines.forEach(({ number, text }, index) =>
      Object.assign(viewRecord(LISTED_LINE, bytes, index * LISTED_LINE.size), { number, text: this.text(text) }),
    );
    return bytes;
  }
}

export const loadControl = (builder: Builder, field: keyof typeof CONTROL.fields): Value =>
  builder.load(CONTROL.fields[field], 0, { offset: CONTROL_ADDRESS + CONTROL.offsets[field] });

export function storeControl(builder: Builder, field: keyof typeof CONTROL.fields, value: Value | number): void {
  builder.store(0, builder.operand(CONTROL.fields[field], value), { offset: CONTROL_ADDRESS + CONTROL.offsets[field] });
}

/** Emits the calls that initialize the library, for a module that has no `RuntimeInstance` to do so. */
export function startLibrary(builder: Builder): void {
  builder.call('openStreams');
  builder.call('reserveMemory', loadControl(builder, 'heapTop'));
}

/** Emits a poll: it decrements a countdown, and calls `routine` to ask whether to stop only when that runs out. */
export function poll(builder: Builder, routine: 'checkTime' | 'pollInterrupt'): void {
  builder.slowPath(countPoll(builder, routine === 'checkTime' ? 'pollCountdown' : 'interruptCountdown'), 0, routine);
}

/** Decrements a countdown, and returns the condition that it has run out. */
export function countPoll(builder: Builder, countdown: 'pollCountdown' | 'interruptCountdown'): Value {
  const left = builder.op('sub', loadControl(builder, countdown), 1);
  storeControl(builder, countdown, left);
  return builder.op('lt', left, 0);
}

/** Adds the initial `CONTROL` record to a finished memory, with the heap starting after all its static data. */
export function addSettings(memory: StaticMemory, settings: Settings): void {
  const bytes = new Uint8Array(CONTROL.size);
  Object.assign(viewRecord(CONTROL, bytes, 0), {
    maxString: settings.maxString ?? MAX_STRING_LENGTH,
    maxInputLine: settings.maxInputLine ?? MAX_INPUT_LINE_LENGTH,
    margin: settings.margin,
    zoneWidth: settings.zoneWidth,
    tidyLines: settings.tidyLines,
    strict: Number(settings.strict ?? false),
    extended: Number(settings.extended ?? false),
    zeroToZero: settings.zeroToZero,
    zeroToNegative: settings.zeroToNegative,
    largest: settings.largest ?? Number.MAX_VALUE,
    messages: memory.constant(encodeMessages(settings.messages)),
    heapTop: alignUp(Math.max(memory.top, settings.heapStart ?? 0), 16),
  });
  memory.segments.push({ address: CONTROL_ADDRESS, bytes });
}
