import { Mode } from '../../abi/gw.js';
import {
  code,
  f64,
  forRange,
  type I32,
  i32,
  i64,
  increment,
  mutable,
  none,
  routine,
  select,
  store,
  when,
} from '../builder/index.js';
import { flushStream } from '../ending.js';
import { feedLine } from '../screen/grid.js';
import { showText } from '../screen/host.js';
import { lastRow, screen, video } from '../screen/state.js';
import { put, scratchText } from '../text/scratch.js';
import { charAt, length, literal, rest } from '../text/text.js';
import { channelOf, deviceAt, Medium, NO_WIDTH } from './devices.js';
import { demand } from './errors.js';
import { putNumber } from './numbers.js';
import { onGrid, putByte, showCharacter } from './stream.js';

const ZONE_WIDTH = 14;

/** What is printed to a random file goes into its record. */
const storeCharacter = routine({ device: i32, character: i32 }, none, ({ device, character }) => {
  const file = deviceAt(device);
  const channel = channelOf(file);
  const intoRecord = (): void => {
    demand(file.cursor.lt(file.recordLength), 'fieldOverflow');
    store.u16(file.record.add(file.cursor.shl(1)), character);
    file.cursor = file.cursor.add(1);
  };
  when(file.mode.eq(Mode.random), intoRecord, () => putByte({ channel: channel.self, byte: character }));
  channel.column = select(character.is('\r'), i32(0), channel.column.add(character.ge(code(' '))));
});

export const gwNewLine = routine({ device: i32 }, none, ({ device }) => {
  when(
    deviceAt(device).medium.eq(Medium.disk),
    () => [...'\r\n'].forEach((each) => storeCharacter({ device, character: code(each) })),
    () => showCharacter({ device, character: code('\n') }),
  );
});

export const putCharacter = routine({ device: i32, character: i32 }, none, ({ device, character }) => {
  const file = deviceAt(device);
  const onDisk = (): void => {
    const isFull = file.width.ne(NO_WIDTH).and(channelOf(file).column.ge(file.width));
    when(isFull.and(character.ge(code(' '))), () => gwNewLine({ device }));
    storeCharacter({ device, character });
  };
  when(file.medium.eq(Medium.disk), onDisk, () => showCharacter({ device, character }));
});

/** Prints with no regard to what fits on the line. */
export const gwPutText = routine({ device: i32, text: i64 }, none, ({ device, text }) => {
  forRange(0, length(text), (at) => putCharacter({ device, character: charAt(text, at) }));
});

/** An item that does not fit in the rest of the line starts a new one, unless it has line ends of its own. */
export const gwPrintText = routine({ device: i32, text: i64 }, none, ({ device, text }) => {
  const { width } = deviceAt(device);
  const { column } = channelOf(deviceAt(device));
  when(
    width
      .ne(NO_WIDTH)
      .and(column.gt(0))
      .and(column.add(length(text)).gt(width)),
    () => {
      const [end, breaks] = [mutable(column), mutable(i32(0))];
      forRange(0, length(text), (at) => {
        increment(end, charAt(text, at).ge(code(' ')));
        increment(breaks, charAt(text, at).is('\r\n'));
      });
      // A new line would scroll the screen from its last row.
      onGrid(device, () => increment(breaks, screen.row.eq(lastRow())));
      when(end.gt(width).and(breaks.not()), () => gwNewLine({ device }));
    },
  );
  gwPutText({ device, text });
});

export const gwPrintNumber = routine({ device: i32, value: f64, rank: i32 }, none, ({ device, value, rank }) => {
  putNumber({ value, rank });
  put(' ');
  gwPrintText({ device, text: scratchText() });
});

export const gwWriteNumber = routine({ device: i32, value: f64, rank: i32 }, none, ({ device, value, rank }) => {
  putNumber({ value, rank });
  const text = scratchText();
  gwPutText({ device, text: rest(text, charAt(text, 0).is(' ')) });
});

export const gwWriteText = routine({ device: i32, text: i64 }, none, ({ device, text }) => {
  for (const part of [literal('"'), text, literal('"')]) gwPutText({ device, text: part });
});

export const putBlanks = routine({ device: i32, count: i32 }, none, ({ device, count }) => {
  forRange(0, count, () => putCharacter({ device, character: code(' ') }));
});

export const gwNextZone = routine({ device: i32 }, none, ({ device }) => {
  const { width } = deviceAt(device);
  const { column } = channelOf(deviceAt(device));
  const next = column.divUnsigned(ZONE_WIDTH).add(1).mul(ZONE_WIDTH);
  when(
    width.ne(NO_WIDTH).and(next.add(ZONE_WIDTH).gt(width)),
    () => gwNewLine({ device }),
    () => putBlanks({ device, count: next.sub(column) }),
  );
});

/** Where a line has no end, nothing wraps round it. */
const wrapped = (count: I32, width: I32): I32 =>
  select(width.eq(NO_WIDTH), count.max(0), count.max(0).remUnsigned(width));

export const gwTab = routine({ device: i32, column: i32 }, none, ({ device, column }) => {
  const channel = channelOf(deviceAt(device));
  const target = wrapped(column.sub(1), deviceAt(device).width);
  when(channel.column.gt(target), () => gwNewLine({ device }));
  putBlanks({ device, count: target.sub(channel.column) });
});

export const gwSpaces = routine({ device: i32, count: i32 }, none, ({ device, count }) => {
  putBlanks({ device, count: wrapped(count, deviceAt(device).width) });
});

/** Ends a statement that printed: a person sees the output at once. */
export const gwEndPrint = routine({ device: i32 }, none, ({ device }) => {
  const channel = channelOf(deviceAt(device));
  when(channel.isTerminal, () => flushStream({ channel: channel.self }));
  onGrid(device, () => showText({}));
});

export const gwEndLine = routine({ device: i32 }, none, ({ device }) => {
  onGrid(device, () => when(video.isPastEnd, () => feedLine({})));
  gwNewLine({ device });
  gwEndPrint({ device });
});
