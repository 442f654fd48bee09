/** INPUT #, LINE INPUT # and INPUT$. They read a sequential file, a random file's record, or the keyboard. */
import { MAX_GW_STRING, Mode } from '../../abi/gw.js';
import {
  f64,
  forRange,
  give,
  hasScreen,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  store,
  unless,
  when,
} from '../builder/index.js';
import { temporary } from '../heap.js';
import { CONTROL_Z } from '../io/channel.js';
import { fetch } from '../io/window.js';
import { awaitKey } from '../screen/keys.js';
import { addressAt, slice, textOf } from '../text/text.js';
import { channelOf, deviceAt, Medium } from './devices.js';
import { demand } from './errors.js';
import { withoutTrailingBlanks } from './keyboard.js';
import { scanNumber } from './numbers.js';
import { awaitPipedKey } from './piped-keys.js';

const END = -1;

/** One more than the key that has been looked at, or 0. */
const keys = statics({ ahead: 'i32' });

const peekKey = routine({}, i32, () => {
  unless(keys.ahead, () => (keys.ahead = (hasScreen() ? awaitKey({}).and(255) : awaitPipedKey()).add(1)));
  give(keys.ahead.sub(1));
});

/** The next character, which stays to be read, or `END`. */
const peek = routine({ device: i32 }, i32, ({ device }) => {
  const file = deviceAt(device);
  when(file.medium.eq(Medium.keyboard), () => give(peekKey({})));
  when(file.mode.eq(Mode.random), () => {
    when(file.cursor.ge(file.recordLength), () => give(END));
    give(load.u16(file.record.add(file.cursor.shl(1))));
  });
  const channel = channelOf(file);
  when(channel.position.ge(channel.size), () => give(END));
  const byte = load.u8(fetch({ channel: channel.self, count: 1 }));
  channel.position = channel.position.sub(1);
  give(select(byte.eq(CONTROL_Z), i32(END), byte));
});

const advance = routine({ device: i32 }, none, ({ device }) => {
  const file = deviceAt(device);
  const onDisk = (): void =>
    when(
      file.mode.eq(Mode.random),
      () => (file.cursor = file.cursor.add(1)),
      () => (channelOf(file).position = channelOf(file).position.add(1)),
    );
  when(file.medium.eq(Medium.keyboard), () => (keys.ahead = i32(0)), onDisk);
});

function skipAll(device: I32, characters: string): void {
  loopWhile(
    () => peek({ device }).is(characters),
    () => advance({ device }),
  );
}

function demandMore(device: I32): void {
  when(peek({ device }).eq(END), () => {
    demand(deviceAt(device).mode.ne(Mode.random), 'fieldOverflow');
    demand(i32(0), 'inputPastEnd');
  });
}

/** A temporary with what comes before the end, a 256th character, or one of `stops`. */
function takeUntil(device: I32, stops: (character: I32) => I32): I64 {
  const text = textOf(temporary({ bytes: 2 * MAX_GW_STRING }), MAX_GW_STRING);
  const count = mutable(i32(0));
  loopWhile(
    () => count.lt(MAX_GW_STRING),
    (leave) => {
      const character = peek({ device });
      when(character.eq(END).or(stops(character)), leave);
      store.u16(addressAt(text, count), character);
      increment(count);
      advance({ device });
    },
  );
  return slice(text, 0, count);
}

/** A line ends in CR LF, or in either alone. */
const passLineEnd = routine({ device: i32 }, none, ({ device }) => {
  const first = peek({ device });
  unless(first.is('\r\n'), give);
  advance({ device });
  when(first.is('\r').and(deviceAt(device).medium.eq(Medium.disk)), () =>
    when(peek({ device }).is('\n'), () => advance({ device })),
  );
});

export const gwReadLine = routine({ device: i32 }, i64, ({ device }) => {
  demandMore(device);
  const text = takeUntil(device, (character) => character.is('\r\n'));
  passLineEnd({ device });
  give(text);
});

const takeItem = routine({ device: i32, isNumber: i32 }, i64, ({ device, isNumber }) => {
  skipAll(device, ' \0');
  demandMore(device);
  const isQuoted = peek({ device }).is('"').and(isNumber.not());
  when(isQuoted, () => advance({ device }));
  const text = takeUntil(device, (character) =>
    select(isQuoted, character.is('"'), character.is(',\r\n').or(isNumber.and(character.is(' \t')))),
  );
  when(isQuoted.and(peek({ device }).is('"')), () => advance({ device }));
  skipAll(device, ' \t');
  when(
    peek({ device }).is(','),
    () => advance({ device }),
    () => passLineEnd({ device }),
  );
  when(isQuoted, () => give(text));
  give(withoutTrailingBlanks({ text }));
});

export const gwReadText = routine({ device: i32 }, i64, ({ device }) => give(takeItem({ device, isNumber: 0 })));

export const gwReadNumber = routine({ device: i32 }, f64, ({ device }) => {
  skipAll(device, ' \t\r\n');
  give(scanNumber({ text: takeItem({ device, isNumber: 1 }) }));
});

/** INPUT$. */
export const gwReadCharacters = routine({ device: i32, count: i32 }, i64, ({ device, count }) => {
  const text = textOf(temporary({ bytes: count.shl(1) }), count);
  forRange(0, count, (at) => {
    demandMore(device);
    store.u16(addressAt(text, at), peek({ device }));
    advance({ device });
  });
  give(text);
});

/** EOF. */
export const gwIsAtEnd = routine({ device: i32 }, i32, ({ device }) => {
  const file = deviceAt(device);
  when(file.mode.eq(Mode.random), () => give(file.isPastEnd));
  demand(file.mode.eq(Mode.input), 'badFileMode');
  when(file.medium.eq(Medium.disk), () => give(peek({ device }).eq(END)));
});
