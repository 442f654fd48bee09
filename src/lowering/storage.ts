/** Gives the variables and arrays of one unit, a main program or a subprogram, their addresses in memory. */
import { ARRAY, FRAME_ALIGNMENT, UNIT_BYTES } from '../../runtime/abi/layouts.js';
import { alignUp } from '../../runtime/abi/record.js';
import type { Func, Memory, Variable } from '../ir/ir.js';
import type { Type } from '../ir/types.js';

/**
 * How long a unit's variables live:
 *
 * - `static`: at fixed addresses, for a main program, or a procedure that is never entered twice at once.
 * - `frame`: in a block of memory for each call, for any other procedure.
 * - `session`: in persistent storage, for direct mode, where values outlive the module that set them.
 */
export type StorageClass = 'static' | 'frame' | 'session';

/** An array's elements start this far after its descriptor, which has a cache line to itself. */
export const ARRAY_DATA_OFFSET = Math.max(64, ARRAY.size);

/** The key of a variable in a session's persistent storage. */
export const variableKey = (name: string): string => `variable ${name}`;

/** The key of the main program's `UNIT` record. */
export const RECORD_KEY = 'unit';

/** The offsets of a unit's data. All the compiled copies of a procedure share one layout. */
export class Layout {
  frameBytes = 0;
  readonly offsets = new Map<string, number>();
  /** The offset of each string variable, by name. */
  readonly stringVariables = new Map<string, number>();
  /** The offset of the elements of each array of strings, and their number. */
  readonly stringArrays = new Map<number, number>();
}

/** One unit's data. Each offset is relative to `frame`, or is an absolute address if the unit has no frame. */
export class Storage {
  readonly frame: Variable | undefined;
  /** Whether any code has asked for the frame's address. If none does, all is in registers, and no frame is made. */
  isAddressed = false;
  readonly variables = new Map<string, Variable>();

  constructor(
    private readonly memory: Memory,
    readonly storageClass: StorageClass,
    /** The function that is the unit's body. */
    private readonly owner: Func,
    readonly layout = new Layout(),
  ) {
    this.frame = storageClass === 'frame' ? { name: 'frame', type: 'i32' } : undefined;
  }

  /** The offset of the storage named `key`. The first request allocates it. */
  offsetOf(key: string, bytes: number): number {
    const { layout } = this;
    let offset = layout.offsets.get(key);
    if (offset === undefined) {
      offset =
        this.storageClass === 'frame'
          ? (layout.frameBytes += bytes) - bytes
          : this.storageClass === 'session'
            ? this.memory.persistent(key, bytes)
            : this.memory.reserve(bytes);
      layout.offsets.set(key, offset);
    }
    return offset;
  }

  /** The address of a main program's `UNIT` record. */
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

  stringCell(name: string): number {
    const offset = this.offsetOf(variableKey(name), 8);
    this.layout.stringVariables.set(name, offset);
    return offset;
  }

  /** The offset of an array's descriptor. Its `bytes` of elements follow at `ARRAY_DATA_OFFSET`. */
  array(key: string, bytes: number, holdsStrings: boolean): number {
    if (this.frame && !this.layout.offsets.has(key))
      this.layout.frameBytes = alignUp(this.layout.frameBytes, FRAME_ALIGNMENT);
    const offset = this.offsetOf(key, ARRAY_DATA_OFFSET + bytes);
    if (holdsStrings) this.layout.stringArrays.set(offset + ARRAY_DATA_OFFSET, bytes / 8);
    return offset;
  }
}
