/**
 * The form of a sequential file. One that ends in Ctrl-Z was written by BASIC, and is in code page 437. Any other is
 * foreign: it is read as a table, and what is appended to it is in its own encoding, with no Ctrl-Z.
 */
import { faultCode } from '../../../abi/faults.js';
import { Mode } from '../../../abi/microsoft/layouts.js';
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  load,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { free } from '../../core/blocks.js';
import { commit, fetch, reach } from '../../core/io/buffering.js';
import { channelAt, CodePage, Encoding } from '../../core/io/channel.js';
import { isCsvName } from '../../core/io/csv-output.js';
import { codePageOf, encodingOfFile, pointOfByte } from '../../core/io/encodings.js';
import { appendTo } from '../../core/io/lines.js';
import { subject } from '../../core/messages.js';
import { report } from '../../core/reporting.js';
import { control } from '../../core/state.js';
import { contents } from '../../core/text/text.js';
import { isExtraCharacter, pointOf } from '../code-page.js';
import { putByte, putUtf8 } from '../stream.js';
import { findEofMarker } from './text-end.js';

/** Learns the form of a file that has just been opened, and goes to its first character. */
export const examineSequential = routine({ channel: i32, mode: i32 }, none, ({ channel, mode }) => {
  const file = channelAt(channel);
  file.isCsv = isCsvName({ name: contents(file.name) });
  file.encoding = i32(Encoding.bytes);
  const start = mutable(i32(0));
  when(control.strict.not().and(mode.ne(Mode.output)).and(file.size.ne(0)), () => {
    const count = file.size.min(4);
    const at = fetch({ channel, count });
    file.encoding = encodingOfFile({ at, count });
    const isWide = file.encoding.ne(Encoding.bytes);
    when(isWide.and(load.u8(at).ge(0xfe)), () => start.set(2));
    when(count.ge(3).and(load.i32(at).and(0xffffff).eq(0xbfbbef)), () => start.set(3));
    file.isForeign = isWide.or(start.ne(0));
    unless(file.isForeign, () => (file.isForeign = findEofMarker({ channel }).eq(file.size)));
  });
  unless(file.isForeign.or(file.isCsv.and(mode.ne(Mode.input))), () => (file.codePage = i32(CodePage.dos)));
  file.position = start;
});

/** Whether a file that is to be added to is foreign, and its last line has no end. Its text begins at `start`. */
export const lacksLastLineEnd = routine({ channel: i32, start: i32 }, i32, ({ channel, start }) => {
  const file = channelAt(channel);
  unless(file.isForeign.and(start.lt(file.size)), () => give(0));
  const count = select(file.encoding.eq(Encoding.bytes), i32(1), 2);
  file.position = file.size.sub(count);
  const at = fetch({ channel, count });
  const [low, high] = [file.encoding.eq(Encoding.utf16be), file.encoding.eq(Encoding.utf16le)].map((offset) =>
    load.u8(at.add(offset)),
  );
  give(low.is('\r\n\0').and(count.eq(1).or(high.not())).not());
});

/** Tells the user that a character is being written as a question mark. */
export const reportLostCharacter = routine({ channel: i32, character: i32 }, none, ({ channel, character }) => {
  const block = appendTo({ block: 0, point: pointOf(character), raw: 0 });
  Object.assign(subject, { file: contents(channelAt(channel).name), detail: contents(block) });
  report({ fault: faultCode('lostCharacter') });
  free({ block });
});

/** Writes a character in the file's encoding. */
export function putEncoded(channel: I32, character: I32): void {
  when(
    character.lt(0x80).and(channelAt(channel).encoding.le(Encoding.bytes)),
    () => {
      store.u8(reach(channelAt(channel), 1), character);
      commit(channelAt(channel), 1);
    },
    () => putUnusual({ channel, character }),
  );
}

const putUnusual = routine({ channel: i32, character: i32 }, none, ({ channel, character }) => {
  const file = channelAt(channel);
  const point = select(character.lt(0x80), character, pointOf(character));
  const put = (byte: I32 | number): void => putByte({ channel, byte });
  when(file.encoding.gt(Encoding.bytes), () => {
    const isBig = file.encoding.eq(Encoding.utf16be);
    const putUnit = (unit: I32): void => [isBig, isBig.not()].forEach((isHigh) => put(unit.shr(isHigh.shl(3))));
    when(point.gt(0xffff), () => putUnit(point.sub(0x10000).shr(10).or(0xd800)));
    putUnit(select(point.gt(0xffff), point.and(0x3ff).or(0xdc00), point));
    give();
  });
  unless(codePageOf({ channel }), () => (file.codePage = select(file.isCsv, i32(CodePage.utf8), CodePage.dos)));
  const { codePage } = file;
  const putOnly = (condition: I32, write: () => void): void =>
    when(condition, () => {
      write();
      give();
    });
  putOnly(codePage.eq(CodePage.utf8), () => putUtf8({ channel, point }));
  putOnly(codePage.eq(CodePage.dos).and(isExtraCharacter(character).not()), () => put(character));
  forRange(0x80, 0x100, (byte) => putOnly(pointOfByte({ byte, codePage }).eq(point), () => put(byte)));
  reportLostCharacter({ channel, character });
  put(code('?'));
});
