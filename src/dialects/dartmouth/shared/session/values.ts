import { ARRAY, UNIT_BYTES } from '../../../../../runtime/abi/layouts.js';
import { viewRecord } from '../../../../../runtime/abi/record.js';
import type { RuntimeInstance } from '../../../../live/runtime-instance.js';
import { ARRAY_DATA_OFFSET, RECORD_KEY, variableKey } from '../../../../lowering/storage.js';
import { arrayBytes, type ArrayShape } from '../check/unit.js';
import { arrayKey } from '../lower/unit.js';

/** The variables and arrays that a session of Multics or Minimal BASIC has in persistent storage. */
export class SessionValues {
  private readonly shapes = new Map<string, ArrayShape>();

  /** `forgetCode` is called when storage is freed whose address may be in compiled code. */
  constructor(
    private readonly runtime: RuntimeInstance,
    private readonly forgetCode: () => void,
  ) {}

  /** The arrays that are in use. */
  arrays(): Map<string, ArrayShape> {
    return new Map(
      [...this.shapes].map(([name, shape]) => [name, { ...shape, isResized: this.isResized(name, shape) }]),
    );
  }

  /** The present bounds of each array, as text that can be compared. */
  bounds(): Map<string, string> {
    return new Map([...this.shapes].map(([name, shape]) => [name, this.boundsOf(name, shape)]));
  }

  private isResized(name: string, shape: ArrayShape): boolean {
    return this.boundsOf(name, shape) !== shape.bounds?.join();
  }

  private boundsOf(name: string, shape: ArrayShape): string {
    const descriptor = this.descriptorOf(name, shape);
    return (descriptor ? [descriptor.rows, descriptor.columns].slice(0, shape.rank) : (shape.bounds ?? [])).join();
  }

  /** Undefined until some code has set the array up. */
  private descriptorOf(name: string, shape: ArrayShape): Record<keyof typeof ARRAY.fields, number> | undefined {
    const [stored] = this.runtime.persistentUnder(arrayKey(name, shape));
    const descriptor = stored && viewRecord(ARRAY, this.runtime.machine.memory, stored[1]);
    return descriptor?.rank ? descriptor : undefined;
  }

  /**
   * Prepares the arrays of code that is about to be compiled. An array whose `dim` has changed keeps the elements that
   * it still has room for. Returns the names of the arrays that could keep none.
   */
  admit(arrays: ReadonlyMap<string, ArrayShape>): string[] {
    return [...arrays].flatMap(([name, shape]) => {
      const old = this.shapes.get(name);
      const isNew = !!old && arrayKey(name, old) !== arrayKey(name, shape);
      const isLost = isNew && !this.carryOver(name, old, shape);
      if (isNew) this.discard(name, old);
      this.shapes.set(name, shape);
      return isLost ? name : [];
    });
  }

  /** Moves an array's elements to storage of its new shape. Returns false if the shapes are not compatible. */
  private carryOver(name: string, old: ArrayShape, shape: ArrayShape): boolean {
    const { machine } = this.runtime;
    const from = this.descriptorOf(name, old);
    if (!from) return true;
    const keepsBounds = this.isResized(name, old);
    const [rows, columns = 0] = keepsBounds ? [from.rows, from.columns] : (shape.bounds as number[]);
    if (old.rank !== shape.rank || 8 * (rows + 1) * (columns + 1) > arrayBytes(shape)) return false;
    const { memory } = this.runtime.allocation();
    const address = memory.persistent(arrayKey(name, shape), ARRAY_DATA_OFFSET + arrayBytes(shape));
    const data = address + ARRAY_DATA_OFFSET;
    const fields = { data, rows, columns, rank: shape.rank, capacity: arrayBytes(shape) / 8 };
    Object.assign(viewRecord(ARRAY, machine.memory, address), fields);
    const bytes = new Uint8Array(machine.memory.buffer);
    for (let row = 0; row <= Math.min(rows, from.rows); row++) {
      const start = from.data + 8 * row * (from.columns + 1);
      const end = start + 8 * (Math.min(columns, from.columns) + 1);
      bytes.copyWithin(data + 8 * row * (columns + 1), start, end).fill(0, start, end);
    }
    return true;
  }

  private discard(name: string, shape: ArrayShape): void {
    const data = this.descriptorOf(name, shape)?.data;
    if (data && name.endsWith('$')) this.runtime.machine.call('freeStrings', data, arrayBytes(shape) / 8);
    this.runtime.discard(arrayKey(name, shape));
    this.shapes.delete(name);
    this.forgetCode();
  }

  /** Closes the files, and resets everything to how a new run finds it. */
  clear(): void {
    const { runtime } = this;
    this.closeFiles();
    for (const [name, shape] of this.shapes) this.discard(name, shape);
    for (const [key, address] of runtime.persistentUnder(variableKey('')))
      if (key.endsWith('$')) runtime.machine.call('freeStrings', address, 1);
    runtime.zero(variableKey(''), 8);
    runtime.zero(RECORD_KEY, UNIT_BYTES);
    runtime.machine.call('openStreams');
  }

  closeFiles(): void {
    this.runtime.machine.finish(0);
  }
}
