import { STRING_CELL } from '../../../../../../runtime/abi/microsoft/layouts.js';
import { bytesOf } from '../../../../../../runtime/abi/text.js';
import type { Builder } from '../../../../../ir/builder.js';
import type { Func, Memory, Range, Type, Variable } from '../../../../../ir/ir.js';
import { suffixOf } from '../../syntax/types.js';
import { INTEGERS, type Precision, typeOf } from './numbers.js';

/** A program's scalars, and the state that its statements keep: all that CLEAR resets, apart from the arrays. */
export class Variables {
  readonly scalars = new Map<string, Variable>();
  readonly cells = new Map<string, number>();
  private readonly states = new Map<string, { variable: Variable; initial: number }>();
  /** The string cells lie together, so that one call frees them. A session cannot know how many there will be. */
  private readonly firstCell: number | undefined;

  constructor(
    private readonly memory: Memory,
    private readonly precision: Precision,
    /** Absent in a session, where they outlive each module, and have their first values as soon as they are made. */
    nameCount?: number,
    /** The one function that is entered just once, if there is such. */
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

  state(
    name: string,
    { type = 'i32', bounds, initial = 0 }: { type?: Type; bounds?: Range; initial?: number } = {},
  ): Variable {
    if (!this.states.has(name)) {
      const offset = this.isLasting ? this.memory.constant(bytesOf(Int32Array.of(initial, 0))) : undefined;
      this.states.set(name, { variable: this.make(name, type, bounds, offset), initial });
    }
    return this.states.get(name)?.variable as Variable;
  }

  /** One that CLEAR leaves alone. */
  make(name: string, type: Type, bounds?: Range, offset = this.memory.reserve(8)): Variable {
    return { name, type, bounds, memorySlot: { offset, owner: this.owner, exposed: false } };
  }

  initialize(builder: Builder): void {
    if (this.isLasting) return;
    for (const { variable, initial } of this.states.values()) if (initial !== 0) builder.set(variable, initial);
  }

  clear(builder: Builder): void {
    const { cells, firstCell } = this;
    if (firstCell === undefined)
      for (const cell of cells.values()) builder.call('gwFreeStrings', cell, STRING_CELL.size);
    else if (cells.size > 0) builder.call('gwFreeStrings', firstCell, cells.size * STRING_CELL.size);
    for (const variable of this.scalars.values()) builder.set(variable, 0);
    for (const { variable, initial } of this.states.values()) builder.set(variable, initial);
  }
}
