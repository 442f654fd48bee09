/**
 * The cache of a random-access file: its layout, and writing it back. `records.ts` fills it. Files are flushed while a
 * fault is handled, so nothing here raises one.
 *
 * A page is a run of whole records, and both the records in a page and the slots in the cache number a power of two.
 * Page p can only be in slot p mod `slots`. So a record is found by a mask, is never in two pieces, and lies beside its
 * neighbours in the file. One block holds it all:
 *
 *     RECORD_CACHE    a SLOT for each page    a flag for each record, 1 if it has changed    the records
 */
import { record } from '../../../abi/record.js';
import {
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  increment,
  load,
  loop,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  unless,
  type View,
  view,
  when,
  wide,
} from '../../builder/index.js';
import { type Channel, channelAt } from './channel.js';
import { host } from './wasi.js';
import { writeFully } from './writing.js';

export const RECORD_CACHE = record({
  /** This is first, so that it reads as 0 for a file that has no cache. */
  recordBytes: 'i32',
  /** Where in the file record 0 starts. */
  origin: 'i32',
  /** A page has 2^shift records. */
  shift: 'i32',
  slots: 'i32',
  flags: 'i32',
  records: 'i32',
  /** The range of slots that holds all the dirty ones. `dirtyTo` is 0 if there is none. */
  dirtyFrom: 'i32',
  dirtyTo: 'i32',
  /** The size of all the changed records. */
  changedBytes: 'i32',
  /** How many reads there have been since the cache was empty, and the range of pages that the latest brought in. */
  reads: 'i32',
  readFrom: 'i32',
  readTo: 'i32',
});
export type RecordCache = View<typeof RECORD_CACHE.fields>;
export const cacheAt = (address: I32): RecordCache => view(RECORD_CACHE, address);

/** `tag` is one more than the number of the page in the slot, or 0. */
export const SLOT = record({ tag: 'i32', isDirty: 'i32' });
export const slotAt = (cache: RecordCache, slot: I32): View<typeof SLOT.fields> =>
  view(SLOT, cache.self.add(RECORD_CACHE.size).add(slot.mul(SLOT.size)));

export function hasChangedRecords({ cache }: Channel): I32 {
  return select(cache, cacheAt(cache).dirtyTo.ne(0), 0);
}

/** Empties the cache, changes and all, and takes the file to be on disk as `size` has it. */
export const forgetRecords = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const cache = cacheAt(file.cache);
  file.storedSize = file.size;
  unless(cache.self, give);
  when(cache.reads, () => fillBytes(cache.self.add(RECORD_CACHE.size), 0, cache.slots.mul(SLOT.size)));
  cache.dirtyTo = cache.changedBytes = cache.reads = cache.readFrom = cache.readTo = i32(0);
});

/** Returns the first index from `from` at which the flags do not have `value`, or else `to`. */
const endOfRun = routine({ flags: i32, from: i32, to: i32, value: i32 }, i32, ({ flags, from, to, value }) => {
  const [at, eight] = [mutable(from), value.toI64().mul(wide(0x0101010101010101n))];
  const skip = (step: number, isSame: () => I32): void =>
    loopWhile(
      () => at.add(step).le(to),
      (leave) => {
        unless(isSame(), leave);
        increment(at, step);
      },
    );
  skip(8, () => load.i64(flags.add(at)).eq(eight));
  skip(1, () => load.u8(flags.add(at)).eq(value));
  give(at);
});

const WIDEST_GAP = 2 ** 16;

/**
 * Writes the changed records that lie before the offset `end`, and no others, since another run may have changed those
 * between them. On wasmer no other run can have, so cached records are written too where that saves a call. A write
 * that fails does not keep the rest from being made. Returns the first `Errno`.
 */
export const writeChangedRecords = routine({ channel: i32, end: i32 }, i32, ({ channel, end }) => {
  const { fd, cache: block } = channelAt(channel);
  const cache = cacheAt(block);
  const { recordBytes, origin, shift, flags, records } = cache;
  // The stretch of the file that is waiting to be written, in case the next changed record adjoins it.
  const [address, offset, size, errno] = [0, 0, 0, 0].map((start) => mutable(i32(start)));
  const writeStretch = (): void => {
    const result = writeFully({ fd, address, size: size.min(end.sub(offset)), offset });
    errno.set(select(errno.not(), result, errno));
  };
  // The widest gap that may join the stretch, all of which must be cached.
  const [widestGap, previousTag] = [mutable(i32(0)), mutable(i32(0))];
  forRange(cache.dirtyFrom, cache.dirtyTo, (slot) => {
    const { tag, isDirty } = slotAt(cache, slot);
    unless(tag.eq(previousTag.add(1)), () => widestGap.set(0));
    previousTag.set(tag);
    when(isDirty, () => {
      const [at, to, toFile] = [mutable(slot.shl(shift)), slot.add(1).shl(shift), tag.sub(1).sub(slot).shl(shift)];
      loop((leave) => {
        const from = endOfRun({ flags, from: at, to, value: 0 });
        when(from.eq(to), leave);
        at.set(endOfRun({ flags, from, to, value: 1 }));
        const [source, target] = [records.add(from.mul(recordBytes)), origin.add(from.add(toFile).mul(recordBytes))];
        const gap = source.sub(address.add(size));
        unless(gap.below(widestGap.add(1)).and(target.eq(offset.add(size).add(gap))), () => {
          writeStretch();
          address.set(source);
          offset.set(target);
        });
        size.set(records.add(at.mul(recordBytes)).sub(address));
        widestGap.set(host.isWasmer.mul(WIDEST_GAP));
      });
    });
  });
  writeStretch();
  give(errno);
});

/** Call this only after the writing, so that what an interrupt cuts short is written again. */
export function markClean(file: Channel): void {
  const cache = cacheAt(file.cache);
  forRange(cache.dirtyFrom, cache.dirtyTo, (slot) => (slotAt(cache, slot).isDirty = i32(0)));
  cache.dirtyTo = cache.changedBytes = i32(0);
}
