/** COLOR and PALETTE. */
import { OMITTED } from '../../../../abi/microsoft/layouts.js';
import { ATTRIBUTES, rgbOf, STANDARD_COLOURS } from '../../../../abi/microsoft/screen.js';
import {
  type F64,
  f64,
  forRange,
  give,
  type I32,
  i32,
  load,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  table,
  unless,
  when,
} from '../../../builder/index.js';
import { demand } from '../../errors.js';
import { argumentByte, arrayArgument } from '../array-argument.js';
import { showText } from '../host.js';
import { given, highestAttribute, screen, video } from '../state.js';
import { aimPlotter } from './coordinates.js';

/** For each attribute, its colour as the mode numbers it, and as a host takes it. */
const entries = staticBytes(4 * ATTRIBUTES);
export const COLOURS = staticBytes(4 * ATTRIBUTES);

const EGA_COLOURS = 64;
const egaColours = table(Int32Array.from({ length: EGA_COLOURS }, (_, colour) => rgbOf(colour)));
const standardColours = table(Uint8Array.from(STANDARD_COLOURS));

/** Mode 1 starts with cyan, magenta and white, and has green, red and yellow besides. */
export const cga = statics({ hasWarmColours: 'i32' });

/** A colour of mode 12 has six bits each of red, green and blue, a byte apart. */
const VGA_BITS = 0x3f3f3f;
const isVga = (): I32 => video.mode.eq(12);
const hasEgaColours = (): I32 => video.mode.eq(0).or(video.mode.eq(9));
const colourCount = (): I32 => select(hasEgaColours(), i32(EGA_COLOURS), ATTRIBUTES);
const entryCount = (): I32 => select(screen.isGraphic, highestAttribute().add(1), ATTRIBUTES);

const setEntry = routine({ attribute: i32, colour: i32 }, none, ({ attribute, colour }) => {
  const ega = select(hasEgaColours(), colour, load.u8(standardColours().add(colour.and(ATTRIBUTES - 1))));
  store.i32(attribute.shl(2), colour, entries);
  store.i32(attribute.shl(2), load.i32(egaColours().add(ega.shl(2))), COLOURS);
});

export const resetPalette = routine({}, none, () => {
  forRange(0, ATTRIBUTES, (attribute) => {
    const colour = mutable(select(hasEgaColours(), load.u8(standardColours().add(attribute)), attribute));
    when(video.mode.eq(1), () => colour.set(attribute.shl(1).add(9).sub(cga.hasWarmColours)));
    when(video.mode.eq(2), () => colour.set(15));
    setEntry({ attribute, colour: select(attribute, colour, 0) });
  });
});

/** COLOR. Its three arguments have different meanings in each mode. No host shows a border. */
export const gwColour = routine({ first: i32, second: i32, third: i32 }, none, ({ first, second, third }) => {
  const { attribute } = video;
  const background = load.i32(entries);
  unless(screen.isGraphic, () => {
    const [ink, paper] = [given(first, attribute.and(15).or(attribute.shr(7).shl(4))), given(second, attribute.shr(4))];
    demand(ink.below(32).and(paper.below(16)).and(given(third, 0).below(16)));
    video.attribute = ink.shr(4).shl(7).or(paper.and(7).shl(4)).or(ink.and(15));
    give();
  });
  demand(video.mode.ne(2).and(given(third, 0).below(256)));
  const inMode1 = (): void => {
    const [paper, set] = [given(first, background), given(third, second)];
    demand(paper.below(256).and(given(set, 0).below(256)));
    when(set.ne(OMITTED), () => {
      cga.hasWarmColours = set.and(1).not();
      resetPalette({});
    });
    setEntry({ attribute: 0, colour: paper.and(15) });
  };
  when(video.mode.eq(1), inMode1, () => {
    const [ink, paper] = [given(first, attribute), given(second, background)];
    demand(ink.between(1, 15).and(paper.below(colourCount())));
    video.attribute = ink;
    aimPlotter({});
    // Modes 7 and 8 have no bright background.
    unless(isVga().and(second.eq(OMITTED)), () =>
      setEntry({ attribute: 0, colour: select(video.mode.lt(9), paper.and(7), paper) }),
    );
  });
  showText({});
});

/** Sets an attribute's colour, unless that is -1. */
const changeEntry = routine({ attribute: i32, colour: i32 }, none, ({ attribute, colour }) => {
  when(colour.eq(-1), give);
  demand(select(isVga(), colour.and(~VGA_BITS).not(), colour.below(colourCount())));
  unless(isVga(), () => {
    setEntry({ attribute, colour });
    give();
  });
  const sixBits = colour
    .and(63)
    .shl(16)
    .or(colour.and(63 << 8))
    .or(colour.shr(16));
  store.i32(attribute.shl(2), sixBits.shl(2).or(sixBits.shr(4).and(0x030303)), COLOURS);
});

function colourOf(number: F64): I32 {
  const colour = number.toI32();
  demand(isVga().or(colour.between(-32_768, 32_767)), 'overflow');
  return select(isVga(), colour, colour.add(1).and(255).sub(1));
}

export const gwPalette = routine({ attribute: i32, colour: f64 }, none, ({ attribute, colour }) => {
  when(
    attribute.eq(OMITTED),
    () => resetPalette({}),
    () => {
      demand(attribute.below(entryCount()));
      changeEntry({ attribute, colour: colourOf(colour) });
    },
  );
  showText({});
});

/** PALETTE USING, from the array argument. */
export const gwPaletteUsing = routine({}, none, () => {
  demand(arrayArgument.elementBytes.eq(2), 'typeMismatch');
  demand(arrayArgument.bytes.ge(entryCount().shl(1)));
  forRange(0, entryCount(), (attribute) => {
    const word = load.u16(argumentByte({ offset: attribute.shl(1) }));
    changeEntry({ attribute, colour: word.shl(16).shr(16) });
  });
  showText({});
});
