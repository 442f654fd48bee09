/**
 * The variables and arrays that `CHAIN` has passed on, in a list by name. The next program takes out those that it has
 * storage for. The others stay in the list, for a later program and for the few statements that can reach one there,
 * such as a `DRAW` whose string names it.
 */
import { INHERITED } from '../../abi/microsoft/layouts.js';
import {
  copyBytes,
  f64,
  fillBytes,
  give,
  type I32,
  i32,
  i64,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  statics,
  store,
  unless,
  type View,
  view,
  when,
} from '../builder/index.js';
import { free } from '../core/blocks.js';
import { allocate, allocateZeroed } from '../core/heap.js';
import { copyString, position, setString } from '../core/text/strings.js';
import { contents, sameText, valueAt } from '../core/text/text.js';
import { gwErase } from './arrays.js';

const inherited = statics({ first: 'i32' });
export const inheritedAt = (address: I32): View<typeof INHERITED.fields> => view(INHERITED, address);
/** The number of elements along one axis of an entry's array. */
export const inheritedCount = (entry: I32, axis: I32): I32 => load.i32(entry.add(axis.shl(2)), INHERITED.size);

/** Returns the first entry that has `part` in its name, or 0. The entry stays in the list. */
export const gwFindInherited = routine({ part: i64 }, i32, ({ part }) => {
  const entry = mutable(inherited.first);
  loopWhile(
    () => entry.ne(0),
    () => {
      when(position({ text: contents(inheritedAt(entry).name), part, from: 1 }), () => give(entry));
      entry.set(inheritedAt(entry).next);
    },
  );
});

/** Takes out of the list each entry that `isTaken`, and hands it to `taken`. */
function takeEach(isTaken: (entry: View<typeof INHERITED.fields>) => I32, taken: (address: I32) => void): void {
  const link = mutable(inherited.self);
  loopWhile(
    () => load.i32(link),
    () => {
      const entry = inheritedAt(load.i32(link));
      const unlink = (): void => {
        store.i32(link, entry.next);
        taken(entry.self);
      };
      when(isTaken(entry), unlink, () => link.set(entry.self.add(INHERITED.offsets.next)));
    },
  );
}

/** Frees an entry, whose elements, if it has any, now belong to an array. */
export const gwReleaseInherited = routine({ entry: i32 }, none, ({ entry }) => {
  free({ block: inheritedAt(entry).name });
  free({ block: entry });
});

const discard = routine({ entry: i32 }, none, ({ entry }) => {
  const { data, stringBytes } = inheritedAt(entry);
  gwErase({ data, bytes: stringBytes, holdsStrings: 1, fixed: 0 });
  gwReleaseInherited({ entry });
});

export const gwDropInherited = routine({ name: i64 }, none, ({ name }) => {
  takeEach(
    (entry) => sameText({ left: contents(entry.name), right: name }),
    (entry) => discard({ entry }),
  );
});

/** Drops each entry whose name is not among `names`. Such an entry was inherited and never taken. */
export const gwPassOnOnly = routine({ names: i64 }, none, ({ names }) => {
  takeEach(
    ({ name }) => position({ text: names, part: contents(name), from: 1 }).not(),
    (entry) => discard({ entry }),
  );
});

/**
 * Adds a number, or a copy of `bytes` of elements at `data`, to the list. Strings among the elements move to the copy.
 * Returns the entry, in which the caller stores an array's counts and the size of its elements.
 */
export const gwPassOn = routine(
  { name: i64, value: f64, rank: i32, data: i32, bytes: i32, holdsStrings: i32 },
  i32,
  ({ name, value, rank, data, bytes, holdsStrings }) => {
    gwDropInherited({ name });
    const entry = inheritedAt(allocateZeroed({ bytes: rank.shl(2).add(INHERITED.size) }));
    Object.assign(entry, {
      name: copyString({ block: 0, text: name }),
      value,
      rank,
      stringBytes: bytes.mul(holdsStrings),
    });
    when(bytes, () => (entry.data = allocate({ bytes })));
    copyBytes(entry.data, data, bytes);
    fillBytes(data, 0, entry.stringBytes);
    entry.next = inherited.first;
    inherited.first = entry.self;
    give(entry.self);
  },
);

/** Takes the entry of this name and rank out of the list, and returns it or 0. The caller must release it. */
export const gwTakeInherited = routine({ name: i64, rank: i32 }, i32, ({ name, rank }) => {
  takeEach((entry) => sameText({ left: contents(entry.name), right: name }).and(entry.rank.eq(rank)), give);
});

/** Returns the number that was passed on under this name, or 0. A string goes into `cell` instead. */
export const gwTakeInheritedScalar = routine({ name: i64, cell: i32 }, f64, ({ name, cell }) => {
  const entry = gwTakeInherited({ name, rank: 0 });
  unless(entry, () => give(0));
  const { value, data } = inheritedAt(entry);
  when(data, () => setString({ cell, text: valueAt(data) }));
  discard({ entry });
  give(value);
});
