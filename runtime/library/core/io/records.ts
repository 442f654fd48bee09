/**
 * The records of a random-access file, counted from 0. Callers read and write them in the file's cache:
 *
 *     load.f64(findRecord(file, index, 8));                          // Read one.
 *     changeRecord(file, index, 8, (at) => store.f64(at, value));    // Write one.
 *
 * A cache starts small, and grows once its pages compete for slots. Calls to the host are costly, so neighbouring
 * pages are read together wherever they are likely to be used.
 */
import { RANDOM_FILE } from '../../../abi/random-file.js';
import {
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  increment,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { capacityOf, free } from '../blocks.js';
import { allocate, allocateSpare } from '../heap.js';
import { shared } from '../state.js';
import { BUFFER_BYTES, checkErrno, LONG_READ_BYTES, readFully } from './buffering.js';
import { type Channel, channelAt, isRandom } from './channel.js';
import { flushFile, forEachOpenFile } from './closing.js';
import { cacheAt, RECORD_CACHE, type RecordCache, SLOT, slotAt } from './record-cache.js';
import { host } from './wasi.js';

/** The most bytes in a page, unless one record has more. */
const PAGE_BYTES = 4096;
const FIRST_SLOTS = 4;
/**
 * A file is cached whole if that takes no more than `WHOLE_FILE_BYTES`. A larger one gets enough for the parts that are
 * used most, such as an index.
 */
const WHOLE_FILE_BYTES = { usual: 2 ** 26, wasmer: 2 ** 28 };
const PART_OF_FILE_BYTES = 2 ** 22;
/** Once one page in this many has been asked for, the rest probably will be. */
const DENSE_USE = 128;

const log2 = (number: I32): I32 => i32(31).sub(number.or(1).leadingZeros());
const pageBytesOf = (cache: RecordCache): I32 => cache.recordBytes.shl(cache.shift);
/** The greatest power of two of pages that fit in `bytes`, or 1. */
const pagesIn = (cache: RecordCache, bytes: I32 | number): I32 =>
  i32(1).shl(log2(i32(bytes).divUnsigned(pageBytesOf(cache))));
const slotOf = (cache: RecordCache, page: I32): I32 => page.and(cache.slots.sub(1));
const holds = (cache: RecordCache, page: I32): I32 => slotAt(cache, slotOf(cache, page)).tag.eq(page.add(1));
/** A record's index among those in the cache. */
const placeOf = (cache: RecordCache, index: I32): I32 => index.and(cache.slots.shl(cache.shift).sub(1));

/** Emits code that yields the address of a record of `recordBytes`. Whatever the file lacks of it reads as zeros. */
export function findRecord(file: Channel, index: I32, recordBytes: I32): I32 {
  when(cacheAt(file.cache).recordBytes.ne(recordBytes), () => startCache({ channel: file.self, recordBytes }));
  const page = index.shrUnsigned(cacheAt(file.cache).shift);
  unless(holds(cacheAt(file.cache), page), () => readPage({ channel: file.self, page }));
  const cache = cacheAt(file.cache);
  return cache.records.add(placeOf(cache, index).mul(recordBytes));
}

/** Emits code that has `fill` store the whole of a record at an address. */
export function changeRecord(file: Channel, index: I32, recordBytes: I32, fill: (address: I32) => void): void {
  // What lengthens the file is not held back for long, so that a full disk or another run's records are soon noticed.
  when(file.size.sub(file.storedSize).ge(BUFFER_BYTES), () => flush({ channel: file.self }));
  fill(findRecord(file, index, recordBytes));
  const cache = cacheAt(file.cache);
  const slot = slotOf(cache, index.shrUnsigned(cache.shift));
  unless(slotAt(cache, slot).isDirty, () => markDirty({ block: cache.self, slot }));
  const flag = cache.flags.add(placeOf(cache, index));
  const changedBytes = cache.changedBytes.add(select(load.u8(flag), i32(0), recordBytes));
  cache.changedBytes = changedBytes;
  store.u8(flag, 1);
  file.size = file.size.max(cache.origin.add(index.add(1).mul(recordBytes)));
  file.hasFailed = i32(0);
  // On another host a signal loses what is held back, so that is no more than a buffer holds.
  when(changedBytes.ge(BUFFER_BYTES).and(shared.finishesFiles.not()), () => flush({ channel: file.self }));
}

const flush = routine({ channel: i32 }, none, ({ channel }) => checkErrno(channelAt(channel), flushFile({ channel })));

/** A slot's flags mean something only while it is dirty. */
const markDirty = routine({ block: i32, slot: i32 }, none, ({ block, slot }) => {
  const cache = cacheAt(block);
  const { shift, dirtyTo } = cache;
  fillBytes(cache.flags.add(slot.shl(shift)), 0, i32(1).shl(shift));
  cache.dirtyFrom = select(dirtyTo, cache.dirtyFrom.min(slot), slot);
  cache.dirtyTo = dirtyTo.max(slot.add(1));
  slotAt(cache, slot).isDirty = i32(1);
});

type Shape = Record<'recordBytes' | 'shift' | 'slots', I32>;
const headBytesOf = (slots: I32): I32 => slots.mul(SLOT.size).add(RECORD_CACHE.size);
const bytesOf = ({ recordBytes, shift, slots }: Shape): I32 =>
  headBytesOf(slots).add(slots.shl(shift).mul(recordBytes.add(1)));

/** Makes `block` the file's cache, in place of any that it has, which must be clean. */
function adoptCache(file: Channel, block: I32, shape: Shape): void {
  const [old, flags] = [file.cache, block.add(headBytesOf(shape.slots))];
  fillBytes(block, 0, headBytesOf(shape.slots));
  const origin = select(isRandom(file), i32(RANDOM_FILE.headerBytes), 0);
  Object.assign(cacheAt(block), { ...shape, origin, flags, records: flags.add(shape.slots.shl(shape.shift)) });
  file.cache = block;
  free({ block: old });
}

const startCache = routine({ channel: i32, recordBytes: i32 }, none, ({ channel, recordBytes }) => {
  const shape = { recordBytes, shift: log2(i32(PAGE_BYTES).divUnsigned(recordBytes)), slots: i32(FIRST_SLOTS) };
  adoptCache(channelAt(channel), allocate({ bytes: bytesOf(shape) }), shape);
});

/** Replaces the cache by an empty one of `wanted` slots, or of as many as memory can be spared for, if that is more. */
const growCache = routine({ channel: i32, wanted: i32 }, none, ({ channel, wanted }) => {
  const file = channelAt(channel);
  const [{ recordBytes, shift, slots: present }, slots] = [cacheAt(file.cache), mutable(wanted)];
  const held = mutable(i32(0));
  forEachOpenFile(({ self, cache }) =>
    when(self.ne(channel).and(cache.ne(0)), () => increment(held, capacityOf(cache))),
  );
  loopWhile(
    () => slots.gt(present),
    () => {
      const block = allocateSpare({ bytes: bytesOf({ recordBytes, shift, slots }), held });
      when(block, () => {
        const errno = flushFile({ channel });
        adoptCache(file, block, { recordBytes, shift, slots });
        checkErrno(file, errno);
        give();
      });
      slots.set(slots.shr(1));
    },
  );
});

/** Brings a page into its slot, and perhaps its neighbours into theirs. */
const readPage = routine({ channel: i32, page: i32 }, none, ({ channel, page }) => {
  const file = channelAt(channel);
  const old = cacheAt(file.cache);
  const { reads, readFrom, readTo } = old;
  const isInOrder = reads.ne(0).and(page.eq(readTo).or(page.eq(readFrom.sub(1))));
  const [longest, lastPage] = [pagesIn(old, LONG_READ_BYTES), file.size.divUnsigned(pageBytesOf(old))];
  when(slotAt(old, slotOf(old, page)).tag, () => {
    const whole = i32(2).shl(log2(lastPage));
    const most = select(host.isWasmer, i32(WHOLE_FILE_BYTES.wasmer), WHOLE_FILE_BYTES.usual);
    const ifScattered = select(whole.le(pagesIn(old, most)), whole, pagesIn(old, PART_OF_FILE_BYTES));
    growCache({ channel, wanted: select(isInOrder, longest, ifScattered) });
  });
  const cache = cacheAt(file.cache);
  const isDense = lastPage.lt(cache.slots).and(reads.mul(DENSE_USE).gt(lastPage));
  const inOrder = select(isInOrder, i32(2).shl(log2(readTo.sub(readFrom))), 1);
  readAround({ channel, page, span: select(isDense, longest, inOrder.min(longest)).min(cache.slots) });
});

/** Reads a page that is not cached, with those next to it that are not, within its aligned group of `span` pages. */
const readAround = routine({ channel: i32, page: i32, span: i32 }, none, ({ channel, page, span }) => {
  const file = channelAt(channel);
  const cache = cacheAt(file.cache);
  const [from, to, pageBytes] = [mutable(page), mutable(page.add(1)), pageBytesOf(cache)];
  const isInGroup = (boundary: I32): I32 => boundary.and(span.sub(1)).ne(0);
  const offsetOf = (each: I32): I32 => cache.origin.add(each.mul(pageBytes));
  loopWhile(
    () => isInGroup(from).and(holds(cache, from.sub(1)).not()),
    () => increment(from, -1),
  );
  loopWhile(
    () => isInGroup(to).and(holds(cache, to).not()).and(offsetOf(to).lt(file.storedSize)),
    () => increment(to),
  );
  forRange(from, to, (each) => {
    const slot = slotAt(cache, slotOf(cache, each));
    when(slot.isDirty, () => flush({ channel }));
    slot.tag = i32(0);
  });
  const [address, size] = [cache.records.add(slotOf(cache, from).mul(pageBytes)), to.sub(from).mul(pageBytes)];
  const stored = file.storedSize.sub(offsetOf(from)).max(0).min(size);
  readFully({ channel, address, size: stored, offset: offsetOf(from) });
  fillBytes(address.add(stored), 0, size.sub(stored));
  Object.assign(cache, { reads: cache.reads.add(1), readFrom: from, readTo: to });
  forRange(from, to, (each) => (slotAt(cache, slotOf(cache, each)).tag = each.add(1)));
});
