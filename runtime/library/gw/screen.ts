/** The screen, as a stream of text: all that is printed comes out in order, with no escape codes. */
import { OMITTED } from '../../abi/gw.js';
import { code, forRange, give, type I32, i32, none, routine, select, statics, store, when } from '../builder/index.js';
import { channelAt } from '../io/channel.js';
import { terminal } from '../io/streams.js';
import { commit, reach } from '../io/window.js';
import { pointOf } from './code-page.js';
import { type Device, deviceAt, gwScreen, NO_WIDTH } from './devices.js';
import { demand } from './errors.js';

const ROWS = 25;
/** Printing scrolls above the last row. */
const LAST_SCROLLED_ROW = 23;

/**
 * The cursor is at `row`, from 0, and the terminal's column. Moving it writes nothing. The next character then brings
 * the output along, whose line has `written` characters so far.
 */
const cursor = statics({ row: 'i32', written: 'i32', hasLeftLine: 'i32' });

export const putByte = routine({ channel: i32, byte: i32 }, none, ({ channel, byte }) => {
  store.u8(reach(channelAt(channel), 1), byte);
  commit({ channel, count: 1 });
});

/** What follows starts a line, as after the user's Enter. */
export function noteNewLine(): void {
  cursor.row = cursor.row.add(cursor.row.lt(LAST_SCROLLED_ROW));
  cursor.written = cursor.hasLeftLine = terminal.column = i32(0);
}

/** Takes in characters that the user's own typing has shown. */
export function noteTyping(count: I32): void {
  cursor.written = terminal.column = terminal.column.add(count);
}

const startLine = routine({ channel: i32 }, none, ({ channel }) => {
  putByte({ channel, byte: code('\n') });
  channelAt(channel).column = i32(0);
  when(channel.eq(terminal.self), noteNewLine);
});

const catchUp = routine({}, none, () => {
  const channel = terminal.self;
  const isBehind = cursor.hasLeftLine.or(terminal.column.lt(cursor.written));
  when(isBehind.and(cursor.written.ne(0)).and(cursor.hasLeftLine.ne(0)), () => putByte({ channel, byte: code('\n') }));
  forRange(select(isBehind, i32(0), cursor.written), terminal.column, () => putByte({ channel, byte: code(' ') }));
  cursor.hasLeftLine = i32(0);
});

const showGlyph = routine({ device: i32, character: i32 }, none, ({ device, character }) => {
  const { channel, width } = deviceAt(device);
  const target = channelAt(channel);
  const isScreen = channel.eq(terminal.self);
  when(isScreen.and(cursor.hasLeftLine.or(target.column.ne(cursor.written))), () => catchUp({}));
  const point = pointOf(character);
  const put = (byte: I32): void => putByte({ channel, byte });
  when(point.ge(0x800), () => put(point.shr(12).or(0xe0)));
  when(point.ge(0x80), () => put(select(point.ge(0x800), point.shr(6).and(0x3f).or(0x80), point.shr(6).or(0xc0))));
  put(select(point.ge(0x80), point.and(0x3f).or(0x80), point));
  target.column = target.column.add(1);
  when(isScreen, () => (cursor.written = target.column));
  when(target.column.ge(width).and(width.ne(NO_WIDTH)), () => startLine({ channel }));
});

const Control = { bell: 7, tab: 9, home: 11, clear: 12, right: 28, left: 29, up: 30, down: 31 } as const;
const TAB_STOPS = 8;

/** Shows a character on the screen or the printer. A printer's own file takes control codes as they are. */
export const showCharacter = routine({ device: i32, character: i32 }, none, ({ device, character }) => {
  const { channel } = deviceAt(device);
  const on = (condition: I32, action: () => void): void =>
    when(condition, () => {
      action();
      give();
    });
  when(character.lt(code(' ')), () => {
    on(character.is('\r\n'), () => startLine({ channel }));
    on(character.eq(Control.tab), () => {
      const blanks = i32(TAB_STOPS).sub(channelAt(channel).column.remUnsigned(TAB_STOPS));
      forRange(0, blanks, () => showGlyph({ device, character: code(' ') }));
    });
    on(channel.ne(terminal.self), () => putByte({ channel, byte: character }));
    on(character.eq(Control.bell), () => undefined);
    on(character.eq(Control.clear), () => gwClearScreen({}));
    on(character.eq(Control.home), () => moveTo({ row: 0, column: 0 }));
    on(character.ge(Control.right), () => step(character, deviceAt(device)));
  });
  showGlyph({ device, character });
});

function step(character: I32, { width }: Device): void {
  const row = cursor.row.add(character.eq(Control.down)).sub(character.eq(Control.up));
  const column = terminal.column.add(character.eq(Control.right)).sub(character.eq(Control.left));
  moveTo({ row: row.max(0).min(cursor.row.max(LAST_SCROLLED_ROW)), column: column.max(0).min(width.sub(1)) });
}

const moveTo = routine({ row: i32, column: i32 }, none, ({ row, column }) => {
  cursor.hasLeftLine = cursor.hasLeftLine.or(row.ne(cursor.row)).or(column.lt(cursor.written));
  cursor.row = row;
  terminal.column = column;
});

/** LOCATE. */
export const gwLocate = routine({ row: i32, column: i32 }, none, ({ row, column }) => {
  const newRow = select(row.eq(OMITTED), cursor.row, row.sub(1));
  const newColumn = select(column.eq(OMITTED), terminal.column, column.sub(1));
  demand(newRow.below(ROWS).and(newColumn.below(deviceAt(gwScreen({})).width).or(column.eq(OMITTED))));
  moveTo({ row: newRow, column: newColumn });
});

/** CLS, which adds nothing to the output. */
export const gwClearScreen = routine({}, none, () => {
  cursor.row = cursor.written = terminal.column = i32(0);
});

/** CSRLIN. */
export const gwRow = routine({}, i32, () => give(cursor.row.add(1)));

/** WIDTH, for the screen. 255 is for programs from terminals, to which it meant that lines have no end. */
export const gwScreenWidth = routine({ width: i32 }, none, ({ width }) => {
  const screen = deviceAt(gwScreen({}));
  demand(width.eq(40).or(width.eq(80)).or(width.eq(NO_WIDTH)));
  when(width.ne(screen.width).and(width.ne(NO_WIDTH)), () => gwClearScreen({}));
  screen.width = width;
});
