/**
 * The arrays of Unix bas, which have no declared bounds. Each cell has a value of its own and, perhaps, a level of
 * cells below it: `a[1]` and `a[1][2]` can both be set. A level (see `SPARSE`) keeps low subscripts in a vector, and
 * the rest in a hash table with linear probing.
 */
import { SPARSE } from '../../abi/layouts.js';
import { record } from '../../abi/record.js';
import {
  copyBytes,
  forRange,
  give,
  type I32,
  i32,
  load,
  loop,
  mutable,
  none,
  routine,
  statics,
  store,
  unless,
  view,
  when,
} from '../builder/index.js';
import { free } from '../core/blocks.js';
import { allocate, allocateZeroed } from '../core/heap.js';
import { printNewline, putText } from '../core/io/print.js';
import { terminal } from '../core/io/streams.js';
import { beginScratch, put, putInteger, scratchText } from '../core/text/scratch.js';
import { literal } from '../core/text/text.js';
import { isUnset, unsetCells } from '../core/unset.js';
import { formatBas } from './number-format.js';

const levelAt = (address: I32) => view(SPARSE, address);
/** An entry of the hash table. `key` is the subscript plus one, so that 0 means a free entry. */
const ENTRY = record({ value: 'f64', key: 'i32', child: 'i32' });
const entryAt = (entries: I32, index: I32) => view(ENTRY, entries.add(index.mul(ENTRY.size)));

/** The vector grows as far as it would still be about one part in `SPREAD` full. */
const SPREAD = 16;
const ALWAYS_DENSE = 32;
/** 2^32 over the golden ratio, whose multiples are spread evenly. */
const GOLDEN = 0x9e3779b1 | 0;

/** Returns the entry for `subscript`, or else the free entry where it belongs. */
const probe = routine({ level: i32, subscript: i32 }, i32, ({ level, subscript }) => {
  const { entries, entryCapacity } = levelAt(level);
  const index = mutable(subscript.mul(GOLDEN).shrUnsigned(entryCapacity.leadingZeros().add(1)));
  loop(() => {
    const entry = entryAt(entries, index);
    when(entry.key.not().or(entry.key.eq(subscript.add(1))), () => give(entry.self));
    index.set(index.add(1).and(entryCapacity.sub(1)));
  });
});

/** Makes the dense part `dense` long and the hash table `capacity` long, and moves each entry to its place. */
const rebuild = routine({ level: i32, dense: i32, capacity: i32 }, none, ({ level, dense, capacity }) => {
  const table = levelAt(level);
  when(dense.gt(table.dense), () => {
    const values = allocate({ bytes: dense.shl(3) });
    copyBytes(values, table.values, table.dense.shl(3));
    unsetCells({ cells: values.add(table.dense.shl(3)), count: dense.sub(table.dense) });
    free({ block: table.values });
    table.values = values;
    table.dense = dense;
  });
  unless(capacity, give);
  const { entries, entryCapacity } = table;
  table.entries = allocateZeroed({ bytes: capacity.mul(ENTRY.size) });
  table.entryCapacity = capacity;
  table.entryCount = i32(0);
  forRange(0, entryCapacity, (index) => {
    const { key, value, child } = entryAt(entries, index);
    when(key, () => {
      const subscript = key.sub(1);
      const toDense = (): void => {
        store.f64(table.values.add(subscript.shl(3)), value);
        when(child, () => store.i32(denseChildSlot({ level, subscript }), child));
      };
      when(subscript.lt(table.dense), toDense, () => {
        Object.assign(view(ENTRY, probe({ level, subscript })), { key, value, child });
        table.entryCount = table.entryCount.add(1);
      });
    });
  });
  free({ block: entries });
});

const denseChildSlot = routine({ level: i32, subscript: i32 }, i32, ({ level, subscript }) => {
  const table = levelAt(level);
  when(subscript.ge(table.denseChildren), () => {
    const children = allocateZeroed({ bytes: table.dense.shl(2) });
    copyBytes(children, table.children, table.denseChildren.shl(2));
    free({ block: table.children });
    table.children = children;
    table.denseChildren = table.dense;
  });
  give(table.children.add(subscript.shl(2)));
});

/** Whether enough of the dense part is in use to double it, judged from a scattered sample of its upper half. */
const isWellUsed = routine({ level: i32 }, i32, ({ level }) => {
  const { dense, values, denseChildren, children } = levelAt(level);
  const half = dense.shr(1);
  forRange(1, 2 * SPREAD + 1, (sample) => {
    const scattered = sample.mul(GOLDEN).shrUnsigned(1);
    const subscript = half.add(scattered).sub(scattered.divUnsigned(half).mul(half));
    unless(isUnset(values.add(subscript.shl(3))), () => give(1));
    when(subscript.lt(denseChildren), () => when(load.i32(children.add(subscript.shl(2))), () => give(1)));
  });
  give(0);
});

/** The address of a cell's value. The cell is made, unset, if it is new. */
export const makeCell = routine({ level: i32, subscript: i32 }, i32, ({ level, subscript }) => {
  const table = levelAt(level);
  const isDense = (): I32 => subscript.lt(table.dense);
  const widen = (dense: I32): void => rebuild({ level, dense: dense.min(2 ** 28 - 1), capacity: table.entryCapacity });
  unless(table.dense, () => widen(i32(ALWAYS_DENSE)));
  when(
    isDense()
      .not()
      .and(subscript.lt(table.dense.add(table.dense.shr(1)))),
    () => {
      when(isWellUsed({ level }), () => widen(table.dense.shl(1)));
    },
  );
  when(isDense().not().and(table.entryCount.shl(1).ge(table.entryCapacity)), () => {
    const isCrowded = table.highest.divUnsigned(SPREAD).lt(table.entryCount);
    when(
      isCrowded,
      () => widen(table.highest.add(1).max(table.dense)),
      () => rebuild({ level, dense: 0, capacity: table.entryCapacity.shl(1).max(8) }),
    );
  });
  when(isDense(), () => give(table.values.add(subscript.shl(3))));
  const entry = view(ENTRY, probe({ level, subscript }));
  unless(entry.key, () => {
    entry.key = subscript.add(1);
    unsetCells({ cells: entry.self, count: 1 });
    table.entryCount = table.entryCount.add(1);
    table.highest = table.highest.max(subscript);
  });
  give(entry.self);
});

/** The level below a cell, made if it is new. */
export const makeLevel = routine({ level: i32, subscript: i32 }, i32, ({ level, subscript }) => {
  const slot = mutable(makeCell({ level, subscript }).add(ENTRY.offsets.child));
  when(subscript.lt(levelAt(level).dense), () => slot.set(denseChildSlot({ level, subscript })));
  unless(load.i32(slot), () => {
    store.i32(slot, allocateZeroed({ bytes: SPARSE.size }));
    Object.assign(levelAt(load.i32(slot)), { parent: level, subscript });
  });
  give(load.i32(slot));
});

/** Frees all that hangs from a level, and leaves it empty. */
export const clearLevel = routine({ level: i32 }, none, ({ level }) => {
  const table = levelAt(level);
  const discard = (child: I32): void =>
    when(child, () => {
      clearLevel({ level: child });
      free({ block: child });
    });
  forRange(0, table.denseChildren, (index) => discard(load.i32(table.children.add(index.shl(2)))));
  forRange(0, table.entryCapacity, (index) => discard(entryAt(table.entries, index).child));
  for (const block of [table.values, table.children, table.entries]) free({ block });
  for (const name of [
    'dense',
    'values',
    'denseChildren',
    'children',
    'entries',
    'entryCapacity',
    'entryCount',
    'highest',
  ] as const)
    table[name] = i32(0);
});

/**
 * The cells that have values, in the order in which they got them. It is kept only if the program can ask for `dump`.
 */
const journal = statics({ records: 'i32', count: 'i32', capacity: 'i32' });
/** An entry of the journal. For a scalar variable, `subscript` is minus the address of its value. */
const NOTE = record({ level: 'i32', subscript: 'i32' });

export const noteCell = routine({ level: i32, subscript: i32 }, none, ({ level, subscript }) => {
  when(journal.count.eq(journal.capacity), () => {
    const records = allocate({ bytes: journal.count.add(64).mul(2 * NOTE.size) });
    copyBytes(records, journal.records, journal.count.mul(NOTE.size));
    free({ block: journal.records });
    journal.records = records;
    journal.capacity = journal.count.add(64).shl(1);
  });
  Object.assign(view(NOTE, journal.records.add(journal.count.mul(NOTE.size))), { level, subscript });
  journal.count = journal.count.add(1);
});

export const forgetCells = routine({}, none, () => {
  journal.count = i32(0);
});

const printPath = routine({ level: i32, subscript: i32 }, none, ({ level, subscript }) => {
  const table = levelAt(level);
  when(table.parent, () => printPath({ level: table.parent, subscript: table.subscript }));
  beginScratch();
  forRange(0, 4, (index) => {
    const letter = table.name.shrUnsigned(index.shl(3)).and(255);
    when(letter, () => put(letter));
  });
  when(subscript.ge(0), () => {
    put('[');
    putInteger({ value: subscript, width: 1 });
    put(']');
  });
  putText({ channel: terminal.self, text: scratchText() });
});

export const dumpCells = routine({}, none, () => {
  forRange(0, journal.count, (index) => {
    const { level, subscript } = view(NOTE, journal.records.add(index.mul(NOTE.size)));
    const address = mutable(subscript.neg());
    when(subscript.ge(0), () => address.set(makeCell({ level, subscript })));
    printPath({ level, subscript });
    putText({ channel: terminal.self, text: literal('=') });
    putText({ channel: terminal.self, text: formatBas({ value: load.f64(address) }) });
    printNewline({ channel: terminal.self });
  });
});
