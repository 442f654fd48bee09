/**
 * Inspects and patches the bytes of a built module without compiling it: its checksum, what it imports and exports, and
 * the limits of its memory.
 */
import { SHARE_TASKS } from '../abi/host-calls.js';
import { PAGE_BYTES } from '../abi/limits.js';
import { FORMAT_SECTION, MODULE_FORMAT_VERSION } from '../abi/module-format.js';
import { SCREEN_ROUTINE } from '../abi/microsoft/screen.js';
import { SUCCESSOR_ROUTINE } from '../abi/successor.js';

/** Why some bytes cannot be run, in words for the user. */
export class ModuleError extends Error {}

/** The module is sound, but needs more memory than it may have. */
export class NoRoomError extends ModuleError {}

const WASM_MAGIC = [0, 0x61, 0x73, 0x6d];
const HEADER_BYTES = 8;
const SHARED_WITH_MAXIMUM = 3;
export const Section = { custom: 0, import: 2, memory: 5, export: 7, code: 10 } as const;
/** basjit's custom section comes last in a module, and ends with a checksum of all the bytes before it. */
const CHECKSUM_BYTES = 4;

export const isWasm = (bytes: Uint8Array): boolean => WASM_MAGIC.every((byte, at) => bytes[at] === byte);

/** FNV-1a. It catches damage that still leaves valid wasm, which would otherwise give wrong numbers. */
function checksumOf(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash >>> 0;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Appends the custom section that identifies a module as basjit's, with the format's version and the checksum. */
export function sealed(module: Uint8Array): Uint8Array<ArrayBuffer> {
  const name = new TextEncoder().encode(FORMAT_SECTION);
  const content = [name.length, ...name, MODULE_FORMAT_VERSION, ...new Array<number>(CHECKSUM_BYTES).fill(0)];
  const bytes = new Uint8Array(module.length + 2 + content.length);
  bytes.set(module);
  bytes.set([Section.custom, content.length, ...content], module.length);
  viewOf(bytes).setUint32(bytes.length - CHECKSUM_BYTES, checksumOf(bytes.subarray(0, -CHECKSUM_BYTES)), true);
  return bytes;
}

/** Throws a `ModuleError` unless the bytes are an undamaged module of a format that this version can run. */
export function checkModule(bytes: Uint8Array): void {
  const damaged = new ModuleError('the module is damaged: build it again from its source');
  if (!isWasm(bytes)) throw new ModuleError('this is not a WebAssembly module');
  const sections = sectionsOf(bytes);
  if (!sections) throw damaged;
  const name = [FORMAT_SECTION.length, ...new TextEncoder().encode(FORMAT_SECTION)];
  const ours = sections.find(
    ({ id, start }) => id === Section.custom && name.every((byte, at) => bytes[start + at] === byte),
  );
  if (!ours) throw new ModuleError('this module was not built by basjit');
  const version = bytes[ours.start + name.length];
  if (version > MODULE_FORMAT_VERSION)
    throw new ModuleError(
      `this module has format ${version}, from a newer basjit: upgrade, or build it again from its source`,
    );
  const checksumAt = ours.end - CHECKSUM_BYTES;
  if (ours.end < bytes.length) throw damaged;
  if (viewOf(bytes).getUint32(checksumAt, true) !== checksumOf(bytes.subarray(0, checksumAt))) throw damaged;
}

/** Searches the raw bytes of a section for a name, which spares parsing its entries. */
function mentions(bytes: Uint8Array, section: number, name: string): boolean {
  const found = sectionsOf(bytes)?.find(({ id }) => id === section);
  return !!found && new TextDecoder().decode(bytes.subarray(found.start, found.end)).includes(name);
}

export const hasSuccessors = (bytes: Uint8Array): boolean => mentions(bytes, Section.export, SUCCESSOR_ROUTINE);

export const hasScreen = (bytes: Uint8Array): boolean => mentions(bytes, Section.export, SCREEN_ROUTINE);

export const readsInput = (bytes: Uint8Array): boolean => mentions(bytes, Section.import, 'fd_read');

/**
 * Only the code that prints to, writes or empties a file imports the call that resizes one. A module with successors
 * counts too, since they may write.
 */
export const writesFiles = (bytes: Uint8Array): boolean =>
  mentions(bytes, Section.import, 'fd_filestat_set_size') || hasSuccessors(bytes);

/** A copy of the module whose memory cannot grow beyond `limit` bytes. */
export function withMemoryLimit(bytes: Uint8Array, limit: number): Uint8Array<ArrayBuffer> {
  const copy = Uint8Array.from(bytes);
  const memory = sectionsOf(bytes)?.find(({ id }) => id === Section.memory);
  // The section must hold one memory that has a maximum. Its fields are then: count, flags, initial, maximum.
  const initial =
    memory && bytes[memory.start] === 1 && bytes[memory.start + 1] === 1 && readNumber(bytes, memory.start + 2);
  if (!initial) throw new ModuleError('this module was not built by basjit');
  const maximum = readNumber(bytes, initial.end);
  const pages = Math.min(Math.floor(limit / PAGE_BYTES), maximum.value);
  if (initial.value > pages) {
    const [needed, allowed] = [initial.value * PAGE_BYTES, limit].map((size) =>
      Number((size / 2 ** 20).toPrecision(4)),
    );
    throw new NoRoomError(
      `Out of room: the program and its arrays need ${needed} MiB, and the memory limit is ${allowed} MiB`,
    );
  }
  // The new maximum keeps the old one's length as LEB128, so that no other byte moves.
  for (let at = initial.end; at < maximum.end; at++)
    copy[at] = ((pages >> (7 * (at - initial.end))) & 127) | (bytes[at] & 128);
  return copy;
}

export const sharesTasks = (bytes: Uint8Array): boolean => mentions(bytes, Section.import, SHARE_TASKS);

/** A copy of the module whose memory other threads can use. */
export function withSharedMemory(bytes: Uint8Array): Uint8Array {
  const { start } = sectionsOf(bytes)?.find(({ id }) => id === Section.memory) as { start: number };
  return Uint8Array.from(bytes).fill(SHARED_WITH_MAXIMUM, start + 1, start + 2);
}

/** The id and the range of the contents of each section, or undefined if the last does not end with the module. */
export function sectionsOf(bytes: Uint8Array): { id: number; start: number; end: number }[] | undefined {
  const sections = [];
  let at = HEADER_BYTES;
  while (at < bytes.length) {
    const size = readNumber(bytes, at + 1);
    sections.push({ id: bytes[at], start: size.end, end: size.end + size.value });
    at = size.end + size.value;
  }
  return at === bytes.length ? sections : undefined;
}

/** Reads an unsigned LEB128 number. */
export function readNumber(bytes: Uint8Array, start: number): { value: number; end: number } {
  let [value, end] = [0, start];
  do value += (bytes[end] & 127) * 128 ** (end - start);
  while (bytes[end++] & 128 && end - start < 5);
  return { value, end };
}
