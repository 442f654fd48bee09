/** The evaluator's memory, and its values as bytes. */
import { CONTROL, CONTROL_ADDRESS } from '../../../runtime/abi/layouts.js';

export class Trap extends Error {}

const MEMORY_BYTES = 2 ** 20;
const ARRAYS = { i32: Int32Array, i64: BigInt64Array, f32: Float32Array, f64: Float64Array };
const laneTypeOf = (type) => type.slice(0, 3);
export const lanesOf = (type) => Number(type[4] ?? 1);

/** One vector's worth of memory, seen as each type. */
const BYTES = new Uint8Array(16);
const VIEWS = Object.fromEntries(Object.entries(ARRAYS).map(([type, View]) => [type, new View(BYTES.buffer)]));

export function toBytes(type, value) {
  const [view, lanes] = [VIEWS[laneTypeOf(type)], Array.isArray(value) ? value : [value]];
  lanes.forEach((lane, at) => (view[at] = view instanceof Int32Array ? Number(lane) : lane));
  const bytes = [];
  for (let at = 0; at < lanes.length * view.BYTES_PER_ELEMENT; at++) bytes.push(BYTES[at]);
  return bytes;
}

export function fromBytes(type, bytes) {
  const view = VIEWS[laneTypeOf(type)];
  BYTES.set(bytes);
  const laneAt = (at) => (view instanceof Int32Array ? BigInt(view[at]) : view[at]);
  return lanesOf(type) > 1 ? Array.from({ length: lanesOf(type) }, (_, at) => laneAt(at)) : laneAt(0);
}

export class Memory {
  /** By address, the bytes that differ from what was there at first. */
  changed = new Map();

  constructor(initial, segments) {
    Object.assign(this, { initial, segments });
  }

  /** The address and the size of each lane. */
  #lanes(type, address, bytes) {
    const size = bytes ?? ARRAYS[laneTypeOf(type)].BYTES_PER_ELEMENT;
    if (address + size * lanesOf(type) > MEMORY_BYTES) throw new Trap('outside the memory');
    return Array.from({ length: lanesOf(type) }, (_, lane) => [address + size * lane, size]);
  }

  #initialBytes(type, address, size) {
    const segment = this.segments.find((each) => address >= each.address && address < each.address + each.bytes.length);
    if (segment) return [...segment.bytes.subarray(address - segment.address, address - segment.address + size)];
    const number = address === CONTROL_ADDRESS + CONTROL.offsets.heapTop ? MEMORY_BYTES - 16 : this.initial(address);
    return toBytes(type, type[0] === 'i' ? BigInt(Math.floor(number)) : number).slice(0, size);
  }

  load(type, address, bytes) {
    const lanes = this.#lanes(type, address, bytes).flatMap(([at, size]) => {
      const held = this.#initialBytes(laneTypeOf(type), at, size).map(
        (byte, offset) => this.changed.get(at + offset) ?? byte,
      );
      return [...held, ...new Array(bytes ? 4 - bytes : 0).fill(held.at(-1) < 128 ? 0 : 255)];
    });
    return fromBytes(type, lanes);
  }

  /** Zeros and NaNs are stored in one form each, since no program can see their signs. */
  store(type, address, value, bytes) {
    this.#lanes(type, address, bytes).forEach(([at, size], lane) => {
      const number = [value].flat()[lane];
      const stored = toBytes(laneTypeOf(type), number === 0 ? 0 : Number.isNaN(number) ? NaN : number);
      this.#initialBytes(laneTypeOf(type), at, size).forEach((byte, offset) => {
        if (stored[offset] === byte) this.changed.delete(at + offset);
        else this.changed.set(at + offset, stored[offset]);
      });
    });
  }
}
