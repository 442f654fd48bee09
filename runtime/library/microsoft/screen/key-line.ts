/** The texts of the function keys, and the last row, on which KEY ON shows them. */
import { FUNCTION_KEYS } from '../../../abi/microsoft/keys.js';
import { record } from '../../../abi/record.js';
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  i64,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  unless,
  view,
  when,
} from '../../builder/index.js';
import { charAt, copyText, length, literal, slice, textOf } from '../../core/text/text.js';
import { gwScreen } from '../devices.js';
import { demand } from '../errors.js';
import { gwEndLine, gwPutText, gwWriteNumber, putCharacter } from '../print.js';
import { clearRows, putCell } from './grid.js';
import { showText } from './host.js';
import { lastRow, screen, video } from './state.js';

const LONGEST_TEXT = 15;
const FIRST_TEXTS = [
  'LIST ',
  'RUN\r',
  'LOAD"',
  'SAVE"',
  'CONT\r',
  ',"LPT1:"\r',
  'TRON\r',
  'TROFF\r',
  'KEY ',
  'SCREEN 0,0,0\r',
];

/** The header of a key's text, whose characters follow it. */
const DEFINITION = record({ isDefined: 'i32', count: 'i32' });
const DEFINITION_BYTES = DEFINITION.size + 2 * (LONGEST_TEXT + 1);
const definitions = staticBytes(FUNCTION_KEYS * DEFINITION_BYTES);
const definitionOf = (key: I32) => view(DEFINITION, key.mul(DEFINITION_BYTES).add(definitions));

/** Returns the text that the program has given a key to type. Keys count from 0. */
export const definedText = routine({ key: i32 }, i64, ({ key }) => {
  give(textOf(definitionOf(key).self.add(DEFINITION.size), definitionOf(key).count));
});

/** Returns a key's label. The initial texts are commands for direct mode, so they are shown but never typed. */
const shownText = routine({ key: i32 }, i64, ({ key }) => {
  when(definitionOf(key).isDefined, () => give(definedText({ key })));
  FIRST_TEXTS.forEach((text, each) => when(key.eq(each), () => give(literal(text))));
});

/** The pictures that stand in for the characters that would move the cursor. */
const STAND_INS = { 7: 14, 8: 254, 9: 26, 10: 27, 11: 127, 12: 22, 13: 27, 28: 16, 29: 17, 30: 24, 31: 25 };

const pictureOf = routine({ character: i32 }, i32, ({ character }) => {
  for (const [control, standIn] of Object.entries(STAND_INS)) when(character.eq(Number(control)), () => give(standIn));
  give(character);
});

const LABEL_WIDTH = 8;

export const drawKeyLine = routine({}, none, () => {
  const [row, { attribute }] = [lastRow(), video];
  clearRows({ first: row, last: row, attribute });
  unless(video.showsKeyLine, give);
  const reversed = select(screen.isGraphic, attribute, select(attribute.and(0x70), i32(0x07), 0x70));
  forRange(0, screen.columns.divUnsigned(LABEL_WIDTH), (key) => {
    const [column, text] = [key.mul(LABEL_WIDTH).add(1), shownText({ key })];
    putCell({ row, column, character: key.add(1).remUnsigned(10).add(code('0')), attribute });
    forRange(0, length(text).min(LABEL_WIDTH - 2), (at) => {
      const character = pictureOf({ character: charAt(text, at) });
      putCell({ row, column: column.add(at).add(1), character, attribute: reversed });
    });
  });
});

export const gwShowKeyLine = routine({ isOn: i32 }, none, ({ isOn }) => {
  when(isOn.eq(video.showsKeyLine), give);
  video.showsKeyLine = isOn;
  drawKeyLine({});
  showText({});
});

/** `KEY n, text` for a function key. A NUL ends the text. */
export const defineText = routine({ key: i32, text: i64 }, none, ({ key, text }) => {
  demand(key.below(FUNCTION_KEYS));
  const count = mutable(length(text).min(LONGEST_TEXT));
  forRange(0, count, (at) => unless(charAt(text, at), () => count.set(at)));
  Object.assign(definitionOf(key), { isDefined: 1, count });
  copyText({ target: definitionOf(key).self.add(DEFINITION.size), text: slice(text, 0, count) });
  when(video.showsKeyLine, () => drawKeyLine({}));
  showText({});
});

export const gwListKeys = routine({}, none, () => {
  const device = gwScreen({});
  forRange(0, FUNCTION_KEYS, (key) => {
    const text = shownText({ key });
    gwPutText({ device, text: literal('F') });
    gwWriteNumber({ device, value: key.add(1).toF64(), rank: 0 });
    gwPutText({ device, text: literal(' ') });
    forRange(0, length(text), (at) => putCharacter({ device, character: pictureOf({ character: charAt(text, at) }) }));
    gwEndLine({ device });
  });
});
