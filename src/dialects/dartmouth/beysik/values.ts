import { ARRAY } from '../../../../runtime/abi/layouts.js';
import { viewRecord } from '../../../../runtime/abi/record.js';
import type { RuntimeInstance } from '../../../live/runtime-instance.js';
import { variableKey } from '../../../lowering/storage.js';
import type { ArrayShape } from '../shared/check/unit.js';
import { LOOP_START, OPEN_LOOPS } from '../shared/lower/dynamic-loops.js';
import { GOSUB_LINES } from '../shared/lower/statements.js';
import { arrayKey } from '../shared/lower/unit.js';

const ARRAY_NAMES = [...'abcdefghijklmnopqrstuvwxyz'];
const DEPTH = variableKey('depth');

/** What a BEYSIK session has in persistent storage: variables, arrays, open loops and pending `GOSUB`s. */
export class BeysikValues {
  /** `forgetCode` is called when storage is freed whose address may be in compiled code. */
  constructor(
    private readonly runtime: RuntimeInstance,
    private readonly forgetCode: () => void,
  ) {}

  /** Makes everything unset. An array whose descriptor is zero is set up afresh by the next code that has it. */
  clear(): void {
    this.runtime.zero(variableKey(''), 8);
    for (const name of ARRAY_NAMES) this.runtime.zero(arrayKey(name), ARRAY.size);
  }

  leaveLoopsAndSubroutines(): void {
    for (const key of [DEPTH, variableKey(OPEN_LOOPS)]) this.runtime.zero(key, 8);
  }

  discardArray(name: string): void {
    for (const [key] of this.runtime.persistentUnder(arrayKey(name))) {
      this.runtime.discard(key);
      this.forgetCode();
    }
  }

  /** Frees any stale storage for an array's name. Returns false if the name is in use with another shape. */
  admits(name: string, shape: ArrayShape): boolean {
    const other = this.runtime.persistentUnder(arrayKey(name)).find(([key]) => key !== arrayKey(name, shape));
    if (other && viewRecord(ARRAY, this.runtime.machine.memory, other[1]).rank !== 0) return false;
    if (other) this.discardArray(name);
    return true;
  }

  /** Updates the line numbers that open loops and pending `GOSUB`s remember. */
  renumber(newNumber: (line: number) => number): void {
    const { runtime } = this;
    const words = new Int32Array(runtime.machine.memory.buffer);
    const [depth = 0] = runtime.persistentUnder(DEPTH).map(([, address]) => words[address / 4]);
    const calls = runtime
      .persistentUnder(GOSUB_LINES)
      .flatMap(([, stack]) => Array.from({ length: depth }, (_, index) => stack + 4 * index));
    const loops = runtime
      .persistentUnder(variableKey(''))
      .flatMap(([key, address]) => (key.endsWith(LOOP_START) ? address : []));
    for (const address of [...calls, ...loops]) words[address / 4] = newNumber(words[address / 4]);
  }
}
