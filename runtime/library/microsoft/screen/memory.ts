/**
 * PEEK and POKE. They reach a private megabyte, in which a few addresses stand for the keyboard, the clock and the
 * screen.
 */
import { OMITTED } from '../../../abi/microsoft/layouts.js';
import {
  forRange,
  give,
  type I32,
  i32,
  load,
  mutable,
  none,
  routine,
  select,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { allocateZeroed } from '../../core/heap.js';
import { gwTimer } from '../clock.js';
import { glyphRow } from './font.js';
import { noteStroke, takeOver } from './host.js';
import { keys, poll, ring, RING_SLOTS } from './keys.js';
import { pixelsOfPage, textPageBytes } from './modes.js';
import { TICKS_A_SECOND } from './sound/music.js';
import { bitsInPlane, highestAttribute, maskOfPlane, picture, planeCount, plotter, screen, video } from './state.js';

const MEGABYTE = 2 ** 20;
/** Where BASIC's own data might have been. */
const DATA_SEGMENT = 0x13ad;

/** `segment` is stored XORed with `DATA_SEGMENT`, so that its initial zero means that segment. */
const machine = statics({ block: 'i32', segment: 'i32' });

export const segment = (): I32 => machine.segment.xor(DATA_SEGMENT);
export const addressOf = (segment: I32, offset: I32): I32 => segment.shl(4).add(offset.and(0xffff));

export const gwSetSegment = routine({ segment: i32 }, none, ({ segment }) => {
  machine.segment = select(segment.eq(OMITTED), i32(0), segment.and(0xffff).xor(DATA_SEGMENT));
});

const Bios = {
  equipment: 0x410,
  keyFlags: 0x417,
  keyHead: 0x41a,
  keyTail: 0x41c,
  keyRing: 0x41e,
  mode: 0x449,
  columns: 0x44a,
  cursorColumn: 0x450,
  cursorRow: 0x451,
  ticks: 0x46c,
  font: 0xffa6e,
  model: 0xffffe,
} as const;
/** A colour display of 80 columns. */
const EQUIPMENT = 0x26;
const BIOS_MODES = { 1: 4, 2: 6, 7: 13, 8: 14, 9: 16, 12: 18 };
/** The ring's head and tail are offsets in segment 40h. */
const RING_OFFSET = Bios.keyRing - 0x400;

const [CGA_MEMORY, EGA_MEMORY] = [0xb8000, 0xa0000];
/** Modes 1 and 2 keep their odd rows this far after the even ones. */
const CGA_BANK = 0x2000;

/**
 * Maps an address in the PC's video memory to that of the library's byte of text, or of the first pixel. Returns 0 for
 * any other address.
 */
const shownAt = routine({ address: i32 }, i32, ({ address }) => {
  const isPlanar = planeCount().gt(1);
  const offset = address.sub(select(isPlanar, i32(EGA_MEMORY), CGA_MEMORY));
  unless(screen.isGraphic, () =>
    give(select(offset.below(textPageBytes().mul(video.pageCount)), video.cellPages.add(offset), 0)),
  );
  const rowBytes = picture.width.mul(bitsInPlane()).shr(3);
  const pageBytes = i32(1).shl(i32(32).sub(rowBytes.mul(picture.height).leadingZeros()));
  const [page, inPage] = [offset.divUnsigned(pageBytes), offset.remUnsigned(pageBytes)];
  const inBank = select(isPlanar, inPage, inPage.remUnsigned(CGA_BANK));
  const row = inBank.divUnsigned(rowBytes);
  const y = select(isPlanar, row, row.shl(1).add(inPage.ge(CGA_BANK)));
  const x = inBank.remUnsigned(rowBytes).shl(3).divUnsigned(bitsInPlane());
  const isShown = offset.below(select(isPlanar, i32(0x10000), 0x8000)).and(page.below(video.pageCount));
  when(isShown.and(y.lt(picture.height)), () => give(pixelsOfPage(page).add(y.mul(picture.width)).add(x)));
});

/** Calls `visit` with the address of each pixel of a byte, and the shift and mask of its bits. */
function forEachPixel(first: I32, visit: (pixel: I32, shift: I32, mask: I32) => void): void {
  const [bits, mask] = [bitsInPlane(), maskOfPlane()];
  forRange(0, i32(8).divUnsigned(bits), (x) => visit(first.add(x), i32(8).sub(x.add(1).mul(bits)), mask));
}

/** There are no ports to choose a plane with, so the first plane is read, and `writeByte` writes them all. */
export const readByte = routine({ address: i32 }, i32, ({ address: beyond }) => {
  const address = beyond.and(MEGABYTE - 1);
  const shown = shownAt({ address });
  when(shown, () => {
    unless(screen.isGraphic, () => give(load.u8(shown)));
    const byte = mutable(i32(0));
    forEachPixel(shown, (pixel, shift, mask) => byte.set(byte.or(load.u8(pixel).and(mask).shl(shift))));
    give(byte);
  });
  const textMode = select(screen.columns.eq(80), i32(2), 0).add(video.colourSwitch);
  const bytes = {
    equipment: i32(EQUIPMENT),
    keyFlags: keys.flags,
    keyHead: keys.head.shl(1).add(RING_OFFSET),
    keyTail: keys.tail.shl(1).add(RING_OFFSET),
    mode: Object.entries(BIOS_MODES).reduce(
      (found, [mode, bios]) => select(video.mode.eq(Number(mode)), i32(bios), found),
      textMode,
    ),
    columns: screen.columns,
    cursorColumn: screen.column,
    cursorRow: screen.row,
    model: i32(255),
  };
  for (const [name, byte] of Object.entries(bytes)) when(address.eq(Bios[name as keyof typeof Bios]), () => give(byte));
  const within = (first: number, count: number, byteAt: (offset: I32) => I32): void =>
    when(address.sub(first).below(count), () => give(byteAt(address.sub(first)).and(255)));
  within(Bios.keyRing, 2 * RING_SLOTS, (offset) => load.u8(offset, ring));
  within(Bios.ticks, 4, (offset) => gwTimer({}).mul(TICKS_A_SECOND).toI32().shr(offset.shl(3)));
  within(Bios.font, 128 * 8, (offset) => glyphRow({ character: offset.shr(3), y: offset.and(7), height: 8 }));
  when(machine.block, () => give(load.u8(machine.block.add(address))));
});

export const writeByte = routine({ address: i32, byte: i32 }, none, ({ address: beyond, byte }) => {
  const address = beyond.and(MEGABYTE - 1);
  const shown = shownAt({ address });
  const setPixel = (pixel: I32, shift: I32, mask: I32): void =>
    store.u8(pixel, byte.shr(shift).and(mask).mul(highestAttribute().divUnsigned(mask)));
  when(shown, () => {
    when(
      screen.isGraphic,
      () => forEachPixel(shown, setPixel),
      () => store.u8(shown, byte),
    );
    unless(plotter.isWatched, () => takeOver({}));
    noteStroke();
    give();
  });
  const slot = byte
    .sub(RING_OFFSET)
    .shr(1)
    .and(RING_SLOTS - 1);
  when(address.eq(Bios.keyFlags), () => (keys.flags = byte));
  when(address.eq(Bios.keyHead), () => (keys.head = slot));
  when(address.eq(Bios.keyTail), () => (keys.tail = slot));
  when(address.sub(Bios.keyRing).below(2 * RING_SLOTS), () => store.u8(address.sub(Bios.keyRing), byte, ring));
  unless(machine.block, () => (machine.block = allocateZeroed({ bytes: MEGABYTE })));
  store.u8(machine.block.add(address), byte);
});

/**
 * A program that looks at the ring's tail this often without a POKE is waiting for a key, and not emptying the ring.
 */
const LOOKS_TO_WAIT = 100;
const ringWatch = statics({ looks: 'i32' });

export const gwPeek = routine({ offset: i32 }, i32, ({ offset }) => {
  const address = addressOf(segment(), offset);
  when(address.eq(Bios.keyTail), () => {
    ringWatch.looks = ringWatch.looks.add(1).min(LOOKS_TO_WAIT);
    poll({ polls: 0, discards: ringWatch.looks.lt(LOOKS_TO_WAIT) });
  });
  give(readByte({ address }));
});

export const gwPoke = routine({ offset: i32, byte: i32 }, none, ({ offset, byte }) => {
  ringWatch.looks = i32(0);
  writeByte({ address: addressOf(segment(), offset), byte });
});
