import type { Memory } from '../../../../ir/ir.js';
import type { RuntimeInstance } from '../../../../live/runtime-instance.js';
import type { ArrayStorages } from '../../shared/lower/expressions/arrays.js';
import type { Precision } from '../../shared/lower/expressions/numbers.js';
import { Variables } from '../../shared/lower/expressions/variables.js';

/** The variables and arrays of a session, and the state of its statements, from one change of the program to the next. */
export class SessionValues {
  readonly memory: Memory;
  readonly variables: Variables;
  readonly storages: ArrayStorages = new Map();
  readonly dispose: () => void;

  /** `inherits` says whether CHAIN has left some in the library, for the modules that name them to take up. */
  constructor(
    private readonly runtime: RuntimeInstance,
    precision: Precision,
    readonly inherits = false,
  ) {
    const { memory, dispose } = runtime.allocation();
    const constant = (bytes: Uint8Array): number => {
      const address = memory.reserve(bytes.length);
      runtime.write({ address, bytes });
      return address;
    };
    [this.memory, this.dispose] = [{ ...memory, constant }, dispose];
    this.variables = new Variables(this.memory, precision);
  }

  /** Code that clears or passes on all that there is knows only those that there were when it was made. */
  get count(): number {
    return [...this.storages.values()].reduce((count, { size }) => count + size, this.variables.count);
  }

  /** The value of one of the `Variables.state`s. */
  state(name: string): number {
    const { offset } = this.variables.state(name).memorySlot as { offset: number };
    return new DataView(this.runtime.machine.memory.buffer).getInt32(offset, true);
  }
}
