import type { Memory } from '../../../../ir/ir.js';
import type { RuntimeInstance } from '../../../../live/runtime-instance.js';
import type { ArrayStorages } from '../../shared/lower/expressions/arrays.js';
import type { Precision } from '../../shared/lower/expressions/numbers.js';
import { Variables } from '../../shared/lower/expressions/variables.js';

/** A session's variables, arrays and hidden state, which last from one change of the program to the next. */
export class SessionValues {
  readonly memory: Memory;
  readonly variables: Variables;
  readonly storages: ArrayStorages = new Map();
  readonly dispose: () => void;

  /** `inherits` says whether CHAIN has left variables in the library, which each module that names them must take. */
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

  /**
   * The number of variables and arrays. When it grows, compiled code is stale: its CLEAR and CHAIN would miss the new
   * ones.
   */
  get count(): number {
    return [...this.storages.values()].reduce((count, { size }) => count + size, this.variables.count);
  }

  /** The present value of the hidden variable that `Variables.state` has under this name. */
  state(name: string): number {
    const { offset } = this.variables.state(name).memorySlot as { offset: number };
    return new DataView(this.runtime.machine.memory.buffer).getInt32(offset, true);
  }
}
