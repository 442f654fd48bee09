import { STRING_CELL } from '../../../../../../runtime/abi/layouts.js';
import { bytesOf } from '../../../../../../runtime/abi/text.js';
import type { Builder } from '../../../../../ir/builder.js';
import type { Func, Memory, Range, Variable } from '../../../../../ir/ir.js';
import type { Type } from '../../../../../ir/types.js';
import { suffixOf } from '../../syntax/types.js';
import { INTEGERS, type Precision, typeOf } from './numbers.js';

interface StateOptions {
  readonly type?: Type;
  readonly bounds?: Range;
  readonly initial?: number;
  /** Whether CLEAR need not reset the variable, since it is always assigned again before it is read. */
  readonly survivesClear?: boolean;
}

/**
 * A program's scalars, and the hidden state that its statements keep, such as the DATA cursor and the limits of loops.
 * Apart from the arrays, these are all that CLEAR resets.
 */
export class Variables {
  readonly scalars = new Map<string, Variable>();
  /** The address of each string variable's `STRING_CELL`. */
  readonly cells = new Map<string, number>();
  private readonly states = new Map<string, { variable: Variable; initial: number; survivesClear: boolean }>();
  /**
   * The cells lie together, so that one call frees them all. Undefined in a session, which cannot know their number.
   */
  private readonly firstCell: number | undefined;

  constructor(
    private readonly memory: Memory,
    private readonly precision: Precision,
    /**
     * At least the number of string variables. Absent in a session, where variables outlive each module, and get their
     * initial values as soon as they are made.
     */
    nameCount?: number,
    /** The function that the variables belong to, if just one uses them and it is entered only once. */
    private readonly owner?: Func,
  ) {
    if (nameCount !== undefined) this.firstCell = memory.reserve(nameCount * STRING_CELL.size);
  }

  get count(): number {
    return this.scalars.size + this.cells.size + this.states.size;
  }

  private get isLasting(): boolean {
    return this.firstCell === undefined;
  }

  scalar(name: string): Variable {
    const type = typeOf(suffixOf(name), this.precision);
    if (!this.scalars.has(name)) this.scalars.set(name, this.make(name, type, type === 'i32' ? INTEGERS : undefined));
    return this.scalars.get(name) as Variable;
  }

  cellOf(name: string): number {
    const { cells, firstCell, memory } = this;
    if (!cells.has(name))
      cells.set(
        name,
        firstCell === undefined ? memory.reserve(STRING_CELL.size) : firstCell + cells.size * STRING_CELL.size,
      );
    return cells.get(name) as number;
  }

  /** The hidden variable of this name, which is made when it is first asked for. */
  state(name: string, { type = 'i32', bounds, initial = 0, survivesClear = false }: StateOptions = {}): Variable {
    if (!this.states.has(name)) {
      const offset = this.isLasting ? this.memory.constant(bytesOf(Int32Array.of(initial, 0))) : undefined;
      this.states.set(name, { variable: this.make(name, type, bounds, offset), initial, survivesClear });
    }
    return this.states.get(name)?.variable as Variable;
  }

  /** Makes a variable with a memory slot. CLEAR leaves it alone, unless it is one of the scalars or the states. */
  make(name: string, type: Type, bounds?: Range, offset = this.memory.reserve(8)): Variable {
    return { name, type, bounds, memorySlot: { offset, owner: this.owner, exposed: false } };
  }

  /** Makes a function the owner of the scalars and the states, once it is known to be entered only at its start. */
  giveTo(owner: Func): void {
    for (const variable of [...this.scalars.values(), ...[...this.states.values()].map((each) => each.variable)])
      variable.memorySlot &&= { ...variable.memorySlot, owner };
  }

  initialize(builder: Builder): void {
    if (this.isLasting) return;
    for (const { variable, initial } of this.states.values()) if (initial !== 0) builder.set(variable, initial);
  }

  clear(builder: Builder): void {
    const { cells, firstCell } = this;
    if (firstCell === undefined) for (const cell of cells.values()) builder.call('freeStrings', cell, 1);
    else if (cells.size > 0) builder.call('freeStrings', firstCell, cells.size);
    for (const variable of this.scalars.values()) builder.set(variable, 0);
    for (const { variable, initial, survivesClear } of this.states.values())
      if (!survivesClear) builder.set(variable, initial);
  }
}
