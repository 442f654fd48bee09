/**
 * Graphics GET and PUT, with the array argument. The array holds a word for the width, one for the height, and then the
 * rows, each padded to whole bytes. With 16 colours a row is four rows of single bits, one for each plane. Otherwise a
 * pixel's bits lie together, and the width counts bits.
 */
import { Mix } from '../../../../abi/microsoft/layouts.js';
import { f64, forRange, type I32, i32, load, mutable, none, routine, select, store } from '../../../builder/index.js';
import { demand } from '../../errors.js';
import { argumentByte, arrayArgument } from '../array-argument.js';
import { noteStroke } from '../host.js';
import { bitsInPlane, highestAttribute, maskOfPlane, pixelAt, planeCount } from '../state.js';
import { gwMovePen, isInViewport, penOnScreen } from './coordinates.js';
import { boxOf } from './lines.js';

const HEADER_BYTES = 4;

const rowBytes = (width: I32): I32 => width.mul(bitsInPlane()).add(7).shr(3);

/** Calls `visit` with each pixel of a box, and a way to reach the byte and the shift of its bits in each plane. */
function forEachPixel(
  { left, top, width, height }: Record<'left' | 'top' | 'width' | 'height', I32>,
  visit: (pixel: I32, forEachPlane: (body: (byte: I32, shift: I32, plane: I32) => void) => void) => void,
): void {
  const [planes, bits, bytes] = [planeCount(), bitsInPlane(), rowBytes(width)];
  forRange(0, height, (y) =>
    forRange(0, width, (x) => {
      const [bit, first] = [x.mul(bits), y.mul(planes).mul(bytes).add(HEADER_BYTES)];
      const shift = i32(8).sub(bits).sub(bit.and(7));
      visit(pixelAt(left.add(x), top.add(y)), (body) =>
        forRange(0, planes, (plane) =>
          body(argumentByte({ offset: first.add(plane.mul(bytes)).add(bit.shr(3)) }), shift, plane),
        ),
      );
    }),
  );
}

/** Checks that the whole box lies in the viewport and fits in the array, and yields its size there. */
function demandRoom(left: I32, top: I32, width: I32, height: I32): I32 {
  demand(isInViewport(left, top).and(isInViewport(left.add(width).sub(1), top.add(height).sub(1))));
  const size = rowBytes(width).mul(planeCount()).mul(height).add(HEADER_BYTES);
  demand(size.le(arrayArgument.bytes));
  return size;
}

/** Copies the box from the pen to another point into the array. */
export const gwGetSprite = routine({ isStep: i32, x: f64, y: f64 }, none, (corner) => {
  const first = penOnScreen();
  gwMovePen(corner);
  const { left, top, right, bottom } = boxOf(...first, ...penOnScreen());
  const [width, height] = [right.sub(left).add(1), bottom.sub(top).add(1)];
  forRange(0, demandRoom(left, top, width, height), (offset) => store.u8(argumentByte({ offset }), 0));
  [width.mul(bitsInPlane()), height].forEach((word, at) => store.u16(argumentByte({ offset: 2 * at }), word));
  const mask = maskOfPlane();
  forEachPixel({ left, top, width, height }, (pixel, forEachPlane) =>
    forEachPlane((byte, shift, plane) =>
      store.u8(byte, load.u8(byte).or(load.u8(pixel).shr(plane).and(mask).shl(shift))),
    ),
  );
});

/** Draws the array's picture, with its top left corner at the pen. */
export const gwPutSprite = routine({ mix: i32 }, none, ({ mix }) => {
  demand(arrayArgument.bytes.ge(HEADER_BYTES));
  const [left, top] = penOnScreen();
  const [width, height] = [
    load.u16(argumentByte({ offset: 0 })).divUnsigned(bitsInPlane()),
    load.u16(argumentByte({ offset: 2 })),
  ];
  demandRoom(left, top, width, height);
  const [mask, highest] = [maskOfPlane(), highestAttribute()];
  forEachPixel({ left, top, width, height }, (pixel, forEachPlane) => {
    const [own, old] = [mutable(i32(0)), load.u8(pixel)];
    forEachPlane((byte, shift, plane) => own.set(own.or(load.u8(byte).shr(shift).and(mask).shl(plane))));
    const results = { PRESET: own.xor(highest), AND: own.and(old), OR: own.or(old), XOR: own.xor(old) };
    const choose = (chosen: I32, [name, result]: [string, I32]): I32 =>
      select(mix.eq(Mix[name as keyof typeof Mix]), result, chosen);
    store.u8(pixel, Object.entries(results).reduce(choose, own));
  });
  noteStroke();
});
