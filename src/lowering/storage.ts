import { ARRAY, UNIT_BYTES } from '../../runtime/abi/layouts.js';
import type { Func, Memory, Type, Variable } from '../ir/ir.js';

/**
 * `static`: a main program that runs once, at fixed addresses. `frame`: a unit that can be called, in a block of
 * its own for each call. `session`: direct mode, where values outlive the module.
 */
export type StorageClass = 'static' | 'frame' | 'session';

/** The descriptor comes first, in a cache line of its own. */
export const ARRAY_DATA_OFFSET = Math.max(64, ARRAY.size);

/** The key under which a session keeps a variable. */
export const variableKey = (name: string): string => `variable ${name}`;

/** The key of the main program's own record. */
export const RECORD_KEY = 'unit';

/** Where one unit keeps its variables. Each place is an offset from `frame`, or absolute if there is none. */
export class Storage {
  readonly frame: Variable | undefined;
  frameBytes = UNIT_BYTES;
  /** The runs of string cells, which are freed when the unit ends. */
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

  /** `onNew` is called when the place is first asked for. */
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

  /** The unit's own record, when it has no frame. */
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

  /** The place of an array's descriptor, which its `bytes` of elements follow. */
  array(key: string, bytes: number, holdsStrings: boolean): number {
    const noteStrings = (offset: number): unknown =>
      holdsStrings && this.strings.push({ offset: offset + ARRAY_DATA_OFFSET, count: bytes / 8 });
    return this.offsetOf(key, ARRAY_DATA_OFFSET + bytes, noteStrings);
  }
}
