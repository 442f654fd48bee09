/** GW-BASIC's `PRINT` and `WRITE`, to any device. */
import { Mode } from '../../abi/microsoft/layouts.js';
import {
  code,
  f64,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  store,
  when,
} from '../builder/index.js';
import { appendPrintable } from '../core/io/buffering.js';
import { CodePage, Encoding } from '../core/io/channel.js';
import { rewriteNumberForCsv } from '../core/io/csv-output.js';
import { showOutput } from '../core/io/pacing.js';
import { put, scratchText } from '../core/text/scratch.js';
import { charAt, length, literal, rest, slice } from '../core/text/text.js';
import { isExtraCharacter } from './code-page.js';
import { channelOf, deviceAt, Medium, NO_WIDTH } from './devices.js';
import { demand } from './errors.js';
import { putEncoded, reportLostCharacter } from './files/text-files.js';
import { putNumber } from './numbers.js';
import { feedLine } from './screen/grid.js';
import { showText } from './screen/host.js';
import { lastRow, screen, video } from './screen/state.js';
import { onGrid, showCharacter, showPrintable } from './stream.js';

const ZONE_WIDTH = 14;

/** Writes a character to a disk file. What is printed to a random file goes into its record. */
const storeCharacter = routine({ device: i32, character: i32 }, none, ({ device, character }) => {
  const file = deviceAt(device);
  const channel = channelOf(file);
  const intoRecord = (): void => {
    demand(file.cursor.lt(file.recordLength), 'fieldOverflow');
    when(isExtraCharacter(character), () => reportLostCharacter({ channel: channel.self, character }));
    store.u16(file.record.add(file.cursor.shl(1)), character.and(0xff));
    file.cursor = file.cursor.add(1);
  };
  when(file.mode.eq(Mode.random), intoRecord, () => putEncoded(channel.self, character));
  // The original counts a file's columns in one byte.
  channel.column = select(character.is('\r'), i32(0), channel.column.add(character.ge(code(' '))).and(0xff));
});

export const gwNewLine = routine({ device: i32 }, none, ({ device }) => {
  when(
    deviceAt(device).medium.eq(Medium.disk),
    () => [...'\r\n'].forEach((each) => storeCharacter({ device, character: code(each) })),
    () => showCharacter({ device, character: code('\n') }),
  );
});

/**
 * Prints one character. On a file this never starts a new line, since a file's width breaks lines only between items.
 */
export const putCharacter = routine({ device: i32, character: i32 }, none, ({ device, character }) => {
  when(
    deviceAt(device).medium.eq(Medium.disk),
    () => storeCharacter({ device, character }),
    () => showCharacter({ device, character }),
  );
});

/** Does what `putCharacter` would for as many of the text's first characters as are simple, and returns how many. */
const putPrintable = routine({ device: i32, text: i64 }, i32, ({ device, text }) => {
  const file = deviceAt(device);
  const channel = channelOf(file);
  when(file.medium.ne(Medium.disk), () => give(showPrintable({ device, text })));
  when(file.mode.eq(Mode.random).or(channel.encoding.gt(Encoding.bytes)), () => give(0));
  const count = appendPrintable(channel, text, channel.codePage.eq(CodePage.dos));
  channel.column = channel.column.add(count).and(0xff);
  give(count);
});

/** Prints with no regard to what fits on the line. */
export const gwPutText = routine({ device: i32, text: i64 }, none, ({ device, text }) => {
  const at = mutable(i32(0));
  loopWhile(
    () => at.lt(length(text)),
    () => {
      when(at.add(1).lt(length(text)), () => increment(at, putPrintable({ device, text: rest(text, at) })));
      when(at.lt(length(text)), () => putCharacter({ device, character: charAt(text, at) }));
      increment(at);
    },
  );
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
  printNumberText(device, scratchText());
});

export function printNumberText(device: I32, text: I64): void {
  rewriteNumberForCsv({ channel: deviceAt(device).channel, text });
  gwPrintText({ device, text });
}

export const gwWriteNumber = routine({ device: i32, value: f64, rank: i32 }, none, ({ device, value, rank }) => {
  putNumber({ value, rank });
  const text = scratchText();
  rewriteNumberForCsv({ channel: deviceAt(device).channel, text });
  gwPutText({ device, text: rest(text, charAt(text, 0).is(' ')) });
});

/** Other programs expect a quote inside a string to be doubled. */
export const gwWriteText = routine({ device: i32, text: i64 }, none, ({ device, text }) => {
  const putQuote = (): void => putCharacter({ device, character: code('"') });
  putQuote();
  const from = mutable(i32(0));
  when(channelOf(deviceAt(device)).isCsv, () =>
    forRange(0, length(text), (at) =>
      when(charAt(text, at).is('"'), () => {
        gwPutText({ device, text: slice(text, from, at.add(1)) });
        from.set(at);
      }),
    ),
  );
  gwPutText({ device, text: rest(text, from) });
  putQuote();
});

export const putBlanks = routine({ device: i32, count: i32 }, none, ({ device, count }) => {
  const blanks = literal(' '.repeat(ZONE_WIDTH));
  forRange(
    0,
    count,
    (done) => gwPutText({ device, text: slice(blanks, 0, count.sub(done).min(ZONE_WIDTH)) }),
    ZONE_WIDTH,
  );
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

/** Reduces the argument of `TAB` or `SPC` modulo the device's width, if it has one. */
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

/** Ends a statement that printed, so that a person sees the output at once. */
export const gwEndPrint = routine({ device: i32 }, none, ({ device }) => {
  const channel = channelOf(deviceAt(device));
  when(channel.isTerminal, () => showOutput({ channel: channel.self }));
  onGrid(device, () => showText({}));
});

export const gwEndLine = routine({ device: i32 }, none, ({ device }) => {
  onGrid(device, () => when(video.isPastEnd, () => feedLine({})));
  gwNewLine({ device });
  gwEndPrint({ device });
});
