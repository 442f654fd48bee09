/**
 * The screen as a stream of text: all that is printed comes out in order, with no escape codes, and moves of the cursor
 * become blanks and new lines. In the variant of the library with the screen, the text goes to the grid as well, and
 * only there once the host shows the grid.
 */
import {
  code,
  forRange,
  forRangeDown,
  give,
  hasScreen,
  type I32,
  i32,
  i64,
  none,
  routine,
  select,
  statics,
  store,
  unless,
  when,
} from '../builder/index.js';
import { appendPrintable, commit, reach } from '../core/io/buffering.js';
import { channelAt } from '../core/io/channel.js';
import { firstByteOf, followerOf, followersFor } from '../core/io/encodings.js';
import { terminal } from '../core/io/streams.js';
import { charAt, length, slice } from '../core/text/text.js';
import { pointOf } from './code-page.js';
import { type Device, deviceAt, Medium, NO_WIDTH } from './devices.js';
import {
  clearTextView,
  feedLine,
  nextColumn,
  placeCharacter,
  placeCursor,
  placeWithinRow,
  stepCursor,
} from './screen/grid.js';
import { gwBeep } from './screen/sound/speaker.js';
import { screen, video } from './screen/state.js';

/** Printing scrolls above the last row. */
const LAST_SCROLLED_ROW = 23;

/**
 * The cursor's column is `terminal.column`. Where there is no grid, its row is `row`, from 0. Moving the cursor writes
 * nothing: the output, whose line has `written` characters so far, catches up when the next character is printed.
 */
const cursor = statics({ row: 'i32', written: 'i32', hasLeftLine: 'i32' });

export const putByte = routine({ channel: i32, byte: i32 }, none, ({ channel, byte }) => {
  store.u8(reach(channelAt(channel), 1), byte);
  commit(channelAt(channel), 1);
});

export const putUtf8 = routine({ channel: i32, point: i32 }, none, ({ channel, point }) => {
  const followers = followersFor(point);
  putByte({ channel, byte: firstByteOf(point, followers) });
  forRangeDown(0, followers, (left) => putByte({ channel, byte: followerOf(point, left) }));
});

/**
 * In the variant with the screen, runs `action` if the device is that screen. In the other variant this emits nothing.
 */
export function onGrid(device: I32, action: () => void): void {
  if (hasScreen()) when(deviceAt(device).medium.eq(Medium.grid), action);
}

/** Notes that the output is at the start of a line, as after the user's Enter. */
export function noteNewLine(): void {
  cursor.row = cursor.row.add(cursor.row.lt(LAST_SCROLLED_ROW));
  cursor.written = cursor.hasLeftLine = terminal.column = i32(0);
}

/** Accounts for characters that the user's own typing has put on the terminal. */
export function noteTyping(count: I32): void {
  cursor.written = terminal.column = terminal.column.add(count);
}

/** Notes that the screen has been cleared, which adds nothing to the output. */
export function noteClearing(): void {
  cursor.row = cursor.written = terminal.column = i32(0);
}

function noteMove(hasChangedRow: I32, column: I32): void {
  cursor.hasLeftLine = cursor.hasLeftLine.or(hasChangedRow).or(column.lt(cursor.written));
  terminal.column = column;
}

/** Has the stream follow what `move` does to the grid's cursor. */
export function movingCursor(move: () => void): void {
  const { row } = screen;
  move();
  noteMove(screen.row.ne(row), nextColumn());
}

const startLine = routine({ channel: i32 }, none, ({ channel }) => {
  putByte({ channel, byte: code('\n') });
  channelAt(channel).column = i32(0);
  when(channel.eq(terminal.self), noteNewLine);
});

/** Brings the output to the cursor, with a new line if the cursor has left this one, and then blanks. */
const catchUp = routine({}, none, () => {
  const channel = terminal.self;
  const isBehind = cursor.hasLeftLine.or(terminal.column.lt(cursor.written));
  when(isBehind.and(cursor.written.ne(0)).and(cursor.hasLeftLine.ne(0)), () => putByte({ channel, byte: code('\n') }));
  forRange(select(isBehind, i32(0), cursor.written), terminal.column, () => putByte({ channel, byte: code(' ') }));
  cursor.hasLeftLine = i32(0);
});

/** Returns from the routine if the host shows the grid in place of the stream. */
function returnIfTakenOver(): void {
  when(screen.isTakenOver, () => {
    terminal.column = nextColumn();
    cursor.written = i32(0);
    give();
  });
}

function placeOnGrid(character: I32, width: I32): void {
  placeCharacter({ character });
  when(width.le(nextColumn()), () => feedLine({}));
}

const showGlyph = routine({ device: i32, character: i32 }, none, ({ device, character }) => {
  const { channel, width } = deviceAt(device);
  const target = channelAt(channel);
  const isScreen = channel.eq(terminal.self);
  onGrid(device, () => {
    placeOnGrid(character, width);
    returnIfTakenOver();
  });
  when(isScreen.and(cursor.hasLeftLine.or(target.column.ne(cursor.written))), () => catchUp({}));
  putUtf8({ channel, point: pointOf(character) });
  target.column = target.column.add(1);
  when(isScreen, () => (cursor.written = target.column));
  when(target.column.ge(width).and(width.ne(NO_WIDTH)), () => startLine({ channel }));
});

/**
 * Does what `showGlyph` would for the printable ASCII with which `text` starts, short of anything that moves the output
 * to another line. Returns how many characters it has shown.
 */
export const showPrintable = routine({ device: i32, text: i64 }, i32, ({ device, text }) => {
  const { channel, width } = deviceAt(device);
  const [{ column }, isScreen] = [channelAt(channel), channel.eq(terminal.self)];
  onGrid(device, () => when(screen.isTakenOver, () => give(0)));
  when(isScreen.and(cursor.hasLeftLine.or(column.ne(cursor.written))), () => give(0));
  const most = select(width.eq(NO_WIDTH), length(text), width.sub(column).sub(1).max(0).min(length(text)));
  const count = appendPrintable(channelAt(channel), slice(text, 0, most), 0);
  onGrid(device, () =>
    unless(placeWithinRow({ text: slice(text, 0, count), width }), () =>
      forRange(0, count, (at) => placeOnGrid(charAt(text, at), width)),
    ),
  );
  channelAt(channel).column = column.add(count);
  when(isScreen, () => (cursor.written = column.add(count)));
  give(count);
});

const Control = { bell: 7, tab: 9, home: 11, clear: 12, right: 28, left: 29, up: 30, down: 31 } as const;
const TAB_STOPS = 8;

function on(condition: I32, action: () => void): void {
  when(condition, () => {
    action();
    give();
  });
}

const stepsOf = (character: I32): Record<'down' | 'right', I32> => ({
  down: character.eq(Control.down).sub(character.eq(Control.up)),
  right: character.eq(Control.right).sub(character.eq(Control.left)),
});

/** Shows a character on the screen or the printer. A printer's own file takes control codes as they are. */
export const showCharacter = routine({ device: i32, character: i32 }, none, ({ device, character }) => {
  const { channel } = deviceAt(device);
  when(character.lt(code(' ')), () => {
    onGrid(device, () => controlGrid(character));
    on(character.is('\r\n'), () => startLine({ channel }));
    on(character.eq(Control.tab), () => {
      const blanks = i32(TAB_STOPS).sub(channelAt(channel).column.remUnsigned(TAB_STOPS));
      forRange(0, blanks, () => showGlyph({ device, character: code(' ') }));
    });
    on(channel.ne(terminal.self), () => putByte({ channel, byte: character }));
    on(character.eq(Control.bell), () => undefined);
    on(character.eq(Control.clear), noteClearing);
    on(character.eq(Control.home), () => moveTo({ row: 0, column: 0 }));
    on(character.ge(Control.right), () => step(character, deviceAt(device)));
  });
  showGlyph({ device, character });
});

function controlGrid(character: I32): void {
  when(character.is('\r\n'), () => {
    feedLine({});
    returnIfTakenOver();
  });
  when(character.eq(Control.bell), () => gwBeep({}));
  when(character.eq(Control.clear), () => clearTextView({}));
  on(character.eq(Control.home), () => movingCursor(() => placeCursor(video.top, 0)));
  on(character.ge(Control.right), () => movingCursor(() => stepCursor(stepsOf(character))));
}

function step(character: I32, { width }: Device): void {
  const { down, right } = stepsOf(character);
  const [row, column] = [cursor.row.add(down), terminal.column.add(right)];
  moveTo({ row: row.max(0).min(LAST_SCROLLED_ROW), column: column.max(0).min(width.sub(1)) });
}

const moveTo = routine({ row: i32, column: i32 }, none, ({ row, column }) => {
  noteMove(row.ne(cursor.row), column);
  cursor.row = row;
});

/** Takes the cursor back over a character of a reply that is being typed. */
export const backUp = routine({}, none, () => {
  when(
    video.isPastEnd,
    () => (video.isPastEnd = i32(0)),
    () => stepCursor({ down: 0, right: -1 }),
  );
  returnIfTakenOver();
  unless(terminal.column, give);
  putByte({ channel: terminal.self, byte: code('\b') });
  noteTyping(i32(-1));
});
