/** Gives the variables and arrays of one unit, a main program or a subprogram, their addresses in memory. */
import { ARRAY, UNIT_BYTES } from '../../runtime/abi/layouts.js';
import type { Func, Memory, Variable } from '../ir/ir.js';
import type { Type } from '../ir/types.js';

/**
 * How long a unit's variables live:
 *
 * - `static`: at fixed addresses, for a main program that runs once.
 * - `frame`: in a block of memory for each call, for a unit that can be called.
 * - `session`: in persistent storage, for direct mode, where values outlive the module that set them.
 */
export type StorageClass = 'static' | 'frame' | 'session';

/** An array's elements start this far after its descriptor, which has a cache line to itself. */
export const ARRAY_DATA_OFFSET = Math.max(64, ARRAY.size);

/** The key of a variable in a session's persistent storage. */
export const variableKey = (name: string): string => `variable ${name}`;

/** The key of the main program's `UNIT` record. */
export const RECORD_KEY = 'unit';

/** The layout of one unit. Each offset is relative to `frame`, or is an absolute address if the unit has no frame. */
export class Storage {
  readonly frame: Variable | undefined;
  frameBytes = UNIT_BYTES;
  /** The runs of memory cells that hold strings, whose blocks are freed when the unit ends. */
  readonly strings: { offset: number; count: number }[] = [];
  private readonly offsets = new Map<string, number>();
  private readonly variables = new Map<string, Variable>();

  constructor(
    private readonly memory: Memory,
    readonly storageClass: StorageClass,
    /** The function that is the unit's body. */
    private readonly owner: Func,
  ) {
    this.frame = storageClass === 'frame' ? { name: 'frame', type: 'i32' } : undefined;
  }

  /** The offset of the storage named `key`. The first request allocates it, and calls `onNew`. */
  offsetOf(key: string, bytes: number, onNew?: (offset: number) => void): number {
    let offset = this.offsets.get(key);
    if (offset === undefined) {
      offset =
        this.storageClass === 'frame'
          ? (this.frameBytes += bytes) - bytes
          : this.storageClass === 'session'
            ? this.memory.persistent(key, bytes)
            : this.memory.reserve(bytes);
      this.offsets.set(key, offset);
      onNew?.(offset);
    }
    return offset;
  }

  /** The address of the `UNIT` record of a unit that has no frame. A frame starts with its own. */
  record(): number {
    return this.offsetOf(RECORD_KEY, UNIT_BYTES);
  }

  variable(name: string, type: Type): Variable {
    let variable = this.variables.get(name);
    if (!variable) {
      const outlives = this.storageClass === 'session';
      const memorySlot = {
        frame: this.frame,
        offset: this.offsetOf(variableKey(name), 8),
        owner: outlives ? undefined : this.owner,
        exposed: outlives,
      };
      this.variables.set(name, (variable = { name, type, memorySlot }));
    }
    return variable;
  }

  /** The variables whose addresses have been taken. */
  exposedVariables(): Variable[] {
    return [...this.variables.values()].filter(({ memorySlot }) => memorySlot?.exposed);
  }

  stringCell(name: string): number {
    return this.offsetOf(variableKey(name), 8, (offset) => this.strings.push({ offset, count: 1 }));
  }

  /** The offset of an array's descriptor. Its `bytes` of elements follow at `ARRAY_DATA_OFFSET`. */
  array(key: string, bytes: number, holdsStrings: boolean): number {
    const noteStrings = (offset: number): unknown =>
      holdsStrings && this.strings.push({ offset: offset + ARRAY_DATA_OFFSET, count: bytes / 8 });
    return this.offsetOf(key, ARRAY_DATA_OFFSET + bytes, noteStrings);
  }
}
