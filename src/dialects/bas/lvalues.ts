/**
 * Variables and array elements. Reading one that was never set is an error, so a variable has a flag, and an unset
 * element holds a special bit pattern. Arrays are not declared, and are sparse: each is a tree with one level (a
 * `SPARSE`) for each subscript. For `dump`, the library keeps a journal of the cells as each is first set.
 */
import { SPARSE, UNSET_HIGH_WORD } from '../../../runtime/abi/layouts.js';
import { MAX_SPARSE_SUBSCRIPT } from '../../../runtime/abi/limits.js';
import type { Value } from '../../ir/ir.js';
import { subscriptCause, SUBSCRIPTS } from '../../lowering/messages.js';
import type { FunctionLowering } from './function-lowering.js';
import { builtinValue, type Cell } from './tree.js';

const STRICT_MAX_SUBSCRIPT = 32_767;

/** A variable or an element whose subscripts have been evaluated. */
export interface Lvalue {
  read(): Value;
  write(value: Value): void;
}

export function lvalueOf(fn: FunctionLowering, cell: Cell): Lvalue {
  return cell.subscripts.length === 0 ? variableLvalue(fn, cell.name) : elementLvalue(fn, cell);
}

function variableLvalue({ builder, program }: FunctionLowering, name: string): Lvalue {
  const [variable, isSet] = [program.storage.variable(name, 'f64'), program.storage.variable(`${name}.set`, 'i32')];
  const builtin = builtinValue(name);
  return {
    read() {
      if (builtin < 0)
        return program.isOverridden(name)
          ? builder.select(builder.get(isSet), builder.get(variable), builtin)
          : builder.f64(builtin);
      builder.check(builder.get(isSet), 'unsetVariable', { text: program.target.text(name) });
      const only = program.onlyValueOf(name);
      return only === undefined ? builder.get(variable) : builder.f64(only);
    },
    write(value) {
      if (program.keepsJournal) {
        const address = Object.assign(variable.memorySlot as { offset: number }, { exposed: true }).offset;
        builder.slowPath(builder.op('not', builder.get(isSet)), 0, 'noteCell', program.rootOf(name), -address);
      }
      builder.set(variable, value);
      builder.set(isSet, 1);
    },
  };
}

/** A cell in the dense part of its level is reached by an inline fast path, and any other through the library. */
function elementLvalue(fn: FunctionLowering, { name, subscripts }: Cell): Lvalue {
  const { builder, program } = fn;
  const count = (program.options.strict ? STRICT_MAX_SUBSCRIPT : MAX_SPARSE_SUBSCRIPT - 1) + 1;
  const field = (level: Value, which: keyof typeof SPARSE.fields): Value =>
    builder.load('i32', level, { offset: SPARSE.offsets[which] });
  const indices = subscripts.map((subscript, axis) => {
    const text = program.target.text(subscriptCause(name, axis, subscripts.length, 0, count - 1));
    return builder.index(builder.op('trunc', fn.value(subscript)), count, 'subscript', { text });
  });
  const numbers = indices.slice(0, SUBSCRIPTS.length);
  const last = indices.pop() as Value;

  const level = indices.reduce(
    (above, index) => {
      // Address 0 holds a zero, which stands for a level that is not in the dense part.
      const slot = builder.select(
        builder.op('lt', index, field(above, 'denseChildren')),
        builder.op('add', field(above, 'children'), builder.op('shl', index, 2)),
        0,
      );
      const child = builder.load('i32', slot);
      return builder.slowPath(builder.op('not', child), child, 'makeLevel', above, index);
    },
    builder.i32(program.rootOf(name)),
  );
  // Cells move when a level grows, so the address is computed at the moment of use.
  const address = (): Value =>
    builder.slowPath(
      builder.op('le', field(level, 'dense'), last),
      builder.op('add', field(level, 'values'), builder.op('shl', last, 3)),
      'makeCell',
      level,
      last,
    );
  const highWord = (at: Value): Value => builder.load('i32', at, { offset: 4 });
  return {
    read() {
      const at = address();
      const text = program.target.text(`${name}[${subscripts.map((_, axis) => SUBSCRIPTS[axis] ?? '…')}]`);
      builder.check(builder.op('ne', highWord(at), UNSET_HIGH_WORD), 'unsetVariable', { text, numbers });
      return builder.load('f64', at);
    },
    write(value) {
      const at = address();
      if (program.keepsJournal)
        builder.slowPath(builder.op('eq', highWord(at), UNSET_HIGH_WORD), 0, 'noteCell', level, last);
      builder.store(at, value);
    },
  };
}
