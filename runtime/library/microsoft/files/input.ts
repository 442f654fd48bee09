/**
 * INPUT #, LINE INPUT #, INPUT$ and EOF. A file that BASIC wrote is read by the original's rules, which are here. Any
 * other file is read as a table, by `core/tables/values.ts`.
 */
import { Placeholder } from '../../../abi/faults.js';
import { MAX_GW_STRING, Mode } from '../../../abi/microsoft/layouts.js';
import {
  code,
  f64,
  give,
  hasScreen,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  loop,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { temporary } from '../../core/heap.js';
import type { Channel } from '../../core/io/channel.js';
import { END, hasMoreText, noteReading, noteTest, readLine } from '../../core/io/lines.js';
import { OVERRUN } from '../../core/io/printable.js';
import { subject } from '../../core/messages.js';
import { control } from '../../core/state.js';
import { cell } from '../../core/tables/cells.js';
import { rejectAmbiguousColumn, rejectColumns, rejectData } from '../../core/tables/data-errors.js';
import { items } from '../../core/tables/row-layout.js';
import {
  beginRow,
  beginValues,
  failAtNumber,
  hasCell,
  hasFilledCell,
  leaveRow,
  takeNumber,
  takeText,
} from '../../core/tables/values.js';
import { addressAt, charAt, contents, length, slice, textOf } from '../../core/text/text.js';
import { admitText, simplifyExtras } from '../code-page.js';
import { channelOf, deviceAt, Medium, openFileAt } from '../devices.js';
import { demand, failWith } from '../errors.js';
import { withoutTrailingBlanks } from '../keyboard.js';
import { scanned, scanNumber } from '../numbers.js';
import { hasInputEnded } from '../piped-keys.js';
import { hasLiveKeys } from '../screen/keys.js';
import { advance, peek, returnUnread, takePrintable } from './characters.js';

/** Runs `action` if the device is a file that another program wrote. */
function onTable(device: I32, action: (file: Channel) => void): void {
  const file = deviceAt(device);
  when(file.medium.eq(Medium.disk).and(file.mode.eq(Mode.input)), () =>
    when(channelOf(file).isForeign, () => action(channelOf(file))),
  );
}

/** Switches a table from being read by values to being read by characters. */
function beginCharacters(device: I32): void {
  onTable(device, (file) => {
    when(file.hasValues.or(file.afterCarriageReturn), () => returnUnread({ channel: file.self }));
    noteReading(file, 0);
  });
}

const countLine = (device: I32): void => onTable(device, (file) => (file.lineNumber = file.lineNumber.add(1)));

function skipAll(device: I32, characters: string): void {
  loopWhile(
    () => peek(device).is(characters),
    () => advance(device),
  );
}

function demandMore(device: I32): void {
  when(peek(device).eq(END), () => {
    demand(deviceAt(device).mode.ne(Mode.random), 'fieldOverflow');
    demand(i32(0), 'inputPastEnd');
  });
}

const ITEM_BYTES = 2 * (MAX_GW_STRING + OVERRUN);
const numberItem = staticBytes(ITEM_BYTES);

/**
 * Reads into `ITEM_BYTES` at `target`, up to the end of the file, a character that `stops` accepts, or 255 characters.
 * `stop` and `otherStop` are the printable characters that it accepts, or 0.
 */
function takeUntil(
  device: I32,
  target: I32,
  stops: (character: I32) => I32,
  [stop, otherStop]: (I32 | number)[],
  nuls: 'kept' | 'dropped',
): I64 {
  const text = textOf(target, MAX_GW_STRING);
  const count = mutable(i32(0));
  loop((leave) => {
    const most = i32(MAX_GW_STRING).sub(count);
    increment(count, takePrintable(device, { target: addressAt(text, count), most, stop, otherStop }));
    when(count.eq(MAX_GW_STRING), leave);
    const character = peek(device);
    when(character.eq(END).or(stops(character)), leave);
    store.u16(addressAt(text, count), character);
    increment(count, nuls === 'kept' ? 1 : character.ne(0));
    advance(device);
  });
  return slice(text, 0, count);
}

/** Consumes a line end, if one is next: CR LF, or either alone. */
const passLineEnd = routine({ device: i32 }, none, ({ device }) => {
  const first = peek(device);
  unless(first.is('\r\n'), give);
  advance(device);
  countLine(device);
  when(first.is('\r').and(deviceAt(device).medium.eq(Medium.disk)), () =>
    when(peek(device).is('\n'), () => advance(device)),
  );
});

export const gwReadLine = routine({ device: i32 }, i64, ({ device }) => {
  beginCharacters(device);
  demandMore(device);
  const text = takeUntil(device, temporary({ bytes: ITEM_BYTES }), (character) => character.is('\r\n'), [0, 0], 'kept');
  // The original does not look past a full string, and so reads an empty line after it.
  unless(control.strict.and(length(text).eq(MAX_GW_STRING)), () => passLineEnd({ device }));
  give(simplifyExtras({ text }));
});

function takeItem(device: I32, kind: 'number' | 'string', target: I32): I64 {
  skipAll(device, ' \0');
  demandMore(device);
  const isQuoted = kind === 'string' ? peek(device).is('"') : i32(0);
  when(isQuoted, () => advance(device));
  const stops = (character: I32): I32 =>
    select(isQuoted, character.is('"'), character.is(kind === 'number' ? ',\r\n \t' : ',\r\n'));
  const printableStops = [select(isQuoted, i32(code('"')), code(',')), kind === 'number' ? code(' ') : 0];
  const text = mutable(takeUntil(device, target, stops, printableStops, 'dropped'));
  when(isQuoted, () => when(peek(device).is('"'), () => advance(device)));
  skipAll(device, ' \t');
  const next = peek(device);
  when(next.is(','), () => advance(device));
  when(next.is('\r\n'), () => passLineEnd({ device }));
  if (kind === 'string') unless(isQuoted, () => text.set(withoutTrailingBlanks({ text })));
  return text;
}

/** Starts an INPUT #. `kinds` has each item's suffix, and the others are as in `items`. */
export const gwBeginInput = routine(
  { device: i32, kinds: i64, statement: i32, precedesNumber: i32 },
  none,
  ({ device, ...given }) => {
    beginValues({ ...given, repeats: i32(0) });
    onTable(device, (file) => noteReading(file, 1));
  },
);

/** Reads lines until one has a value. `atEmptyRow` runs for each line that has none. */
function awaitCell(file: Channel, atEmptyRow?: () => void): void {
  const channel = file.self;
  loop((leave) => {
    when(hasCell({ channel }), leave);
    when(file.isCsv.and(items.taken.gt(0)).and(items.taken.lt(file.cellIndex)), () => {
      leaveRow(file);
      rejectColumns(file);
    });
    leaveRow(file);
    file.lineStart = file.position;
    unless(readLine({ channel }), () => {
      demand(items.taken, 'inputPastEnd');
      Object.assign(subject, { file: contents(file.name), first: file.lineNumber.toF64() });
      failWith('inputPastEnd', `the file ends at line ${Placeholder.first}, with only some of the statement's values`);
    });
    beginRow({ channel });
    if (atEmptyRow) unless(file.hasValues, atEmptyRow);
  });
}

export const gwReadText = routine({ device: i32 }, i64, ({ device }) => {
  onTable(device, (file) => {
    // Where a record has a line for each value, an empty line inside it is an empty string.
    awaitCell(file, () =>
      when(items.taken.gt(0).and(file.width.eq(1)), () => {
        items.taken = items.taken.add(1);
        give(0);
      }),
    );
    takeText({ channel: file.self });
    const text = admitText({ text: cell.text });
    when(length(text).gt(MAX_GW_STRING), () =>
      rejectData(file, cell.text, `which has more than ${MAX_GW_STRING} characters`),
    );
    give(text);
  });
  give(takeItem(device, 'string', temporary({ bytes: ITEM_BYTES })));
});

export const gwReadNumber = routine({ device: i32 }, f64, ({ device }) => {
  onTable(device, (file) => {
    awaitCell(file);
    when(file.reader.ne(items.statement), () => (file.rowForms = i32(0)));
    const value = takeNumber({ channel: file.self });
    when(value.isFinite(), () => {
      when(file.isCsv.and(file.cursor.gt(length(contents(file.line)))), () =>
        rejectAmbiguousColumn({ channel: file.self }),
      );
      give(value);
    });
    const { text } = cell;
    unless(length(text), () => give(0));
    // BASIC's own forms: `&H1F`, `1#` and `1!`. A `%` would be a percentage.
    const isBasic = charAt(text, 0)
      .is('&')
      .or(charAt(text, length(text).sub(1)).is('#!'));
    when(isBasic.and(length(text).between(2, MAX_GW_STRING)), () => {
      const constant = scanNumber({ text });
      when(scanned.isWhole, () => give(constant));
    });
    failAtNumber({ channel: file.self, value });
  });
  skipAll(device, ' \t\n');
  give(scanNumber({ text: takeItem(device, 'number', i32(numberItem)) }));
});

/**
 * INPUT$. LOF counts bytes, and an encoded file has fewer characters than bytes. So `INPUT$(LOF(1), 1)` returns the
 * characters that there are, and does not fail.
 */
export const gwReadCharacters = routine({ device: i32, count: i32 }, i64, ({ device, count }) => {
  const text = textOf(temporary({ bytes: count.add(OVERRUN).shl(1) }), count);
  const isWholeFile = mutable(i32(0));
  beginCharacters(device);
  onTable(device, (file) => isWholeFile.set(count.eq(file.size)));
  const at = mutable(i32(0));
  loop((leave) => {
    const most = count.sub(at);
    when(most.gt(1), () =>
      increment(at, takePrintable(device, { target: addressAt(text, at), most, stop: 0, otherStop: 0 })),
    );
    when(at.ge(count), leave);
    when(isWholeFile.and(at.gt(0)), () =>
      when(channelOf(deviceAt(device)).position.eq(count), () => give(slice(text, 0, at))),
    );
    demandMore(device);
    const character = peek(device);
    store.u16(addressAt(text, at), character);
    advance(device);
    when(character.is('\n'), () => countLine(device));
    increment(at);
  });
  give(text);
});

/** EOF. File 0 is standard input. */
export const gwIsAtEnd = routine({ number: i32 }, i32, ({ number }) => {
  unless(number, () => {
    // Keys that come as they are pressed have no end.
    if (hasScreen()) when(hasLiveKeys(), () => give(0));
    give(hasInputEnded({}));
  });
  const file = openFileAt(number);
  const device = file.self;
  when(file.mode.eq(Mode.random), () => give(file.isPastEnd));
  demand(file.mode.eq(Mode.input), 'badFileMode');
  onTable(device, ({ self: channel, readsValues }) => {
    when(readsValues, () => {
      when(hasFilledCell({ channel }), () => give(0));
      give(hasMoreText({ channel }).not());
    });
    returnUnread({ channel });
    noteTest(channelOf(file));
  });
  when(file.medium.eq(Medium.disk), () => give(peek(device).eq(END)));
});
