import { ARRAY, UNIT_BYTES } from '../../../../runtime/abi/layouts.js';
import { viewRecord } from '../../../../runtime/abi/record.js';
import type { Kernel } from '../../../live/kernel.js';
import { ARRAY_DATA_OFFSET, RECORD_KEY, variableKey } from '../../../lowering/storage.js';
import { arrayBytes, type ArrayShape } from '../check/unit.js';
import { arrayKey } from '../lower/unit.js';

/** What a session of Multics or Minimal BASIC keeps in its kernel's memory. */
export class SessionValues {
  private readonly shapes = new Map<string, ArrayShape>();

  /** `forgetCode` is called when storage goes that compiled code may refer to. */
  constructor(
    private readonly kernel: Kernel,
    private readonly forgetCode: () => void,
  ) {}

  /** The arrays that are in use. One is resized if its bounds are not those that it started with. */
  arrays(): Map<string, ArrayShape> {
    return new Map(
      [...this.shapes].map(([name, shape]) => {
        const [rows, columns = 0] = shape.bounds ?? [];
        return [name, { ...shape, isResized: (this.boundsOf(name) ?? `${rows},${columns}`) !== `${rows},${columns}` }];
      }),
    );
  }

  /** The present bounds of every array that has been set up, by name. */
  bounds(): Map<string, string | undefined> {
    return new Map([...this.shapes.keys()].map((name) => [name, this.boundsOf(name)]));
  }

  private boundsOf(name: string): string | undefined {
    const [kept] = this.kernel.keptUnder(arrayKey(name));
    const descriptor = kept && viewRecord(ARRAY, this.kernel.machine.memory, kept[1]);
    return descriptor?.rank ? `${descriptor.rows},${descriptor.columns}` : undefined;
  }

  /** Makes way for the arrays of code that is about to be made. One that has been declared anew starts afresh. */
  admit(arrays: ReadonlyMap<string, ArrayShape>): void {
    for (const [name, shape] of arrays) {
      const old = this.shapes.get(name);
      if (old && arrayKey(name, old) !== arrayKey(name, shape)) this.discard(name, old);
      this.shapes.set(name, shape);
    }
  }

  private discard(name: string, shape: ArrayShape): void {
    for (const [key, address] of this.kernel.keptUnder(arrayKey(name))) {
      if (name.endsWith('$'))
        this.kernel.machine.call('freeStrings', address + ARRAY_DATA_OFFSET, arrayBytes(shape) / 8);
      this.kernel.discard(key);
    }
    this.shapes.delete(name);
    this.forgetCode();
  }

  /** Closes the files, and leaves all as a run finds it. */
  clear(): void {
    const { kernel } = this;
    this.closeFiles();
    for (const [name, shape] of this.shapes) this.discard(name, shape);
    for (const [key, address] of kernel.keptUnder(variableKey('')))
      if (key.endsWith('$')) kernel.machine.call('freeStrings', address, 1);
    kernel.zero(variableKey(''), 8);
    kernel.zero(RECORD_KEY, UNIT_BYTES);
    kernel.machine.call('openStreams');
  }

  closeFiles(): void {
    this.kernel.machine.finish(0);
  }
}
