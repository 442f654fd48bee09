/**
 * BLOAD and BSAVE, with either the private megabyte of `memory.ts` or the array argument. A file has the byte FDh,
 * words for a segment, an offset and a length, and then the bytes.
 */
import { Mode, OMITTED } from '../../../abi/microsoft/layouts.js';
import {
  forRange,
  type I32,
  i32,
  type I64,
  i64,
  load,
  mutable,
  none,
  routine,
  select,
  store,
  when,
} from '../../builder/index.js';
import { temporary } from '../../core/heap.js';
import { fetch } from '../../core/io/buffering.js';
import type { Channel } from '../../core/io/channel.js';
import { withExtension } from '../chain.js';
import { channelOf, fileAt } from '../devices.js';
import { demand } from '../errors.js';
import { gwClose, openOnDisk } from '../files/opening.js';
import { putByte } from '../stream.js';
import { argumentByte, arrayArgument } from './array-argument.js';
import { showText } from './host.js';
import { addressOf, readByte, segment, writeByte } from './memory.js';
import { given } from './state.js';

const MAGIC_BYTE = 0xfd;
const HEADER = { segment: 1, offset: 3, length: 5, bytes: 7 };
const LONGEST = 0xffff;

/** Opens a file for the length of `use`, under the number 0, which no program can open. */
function withFile(name: I64, mode: number, use: (channel: Channel) => void): void {
  // An earlier error may have left the file open.
  gwClose({ number: 0 });
  openOnDisk(fileAt(i32(0)), withExtension({ name }), i32(mode));
  use(channelOf(fileAt(i32(0))));
  gwClose({ number: 0 });
}

/** The whole file is read first, so that one which is damaged, or too large for its array, changes nothing. */
export const gwLoadBytes = routine({ name: i64, offset: i32, isArray: i32 }, none, ({ name, offset, isArray }) => {
  const [copy, size] = [temporary({ bytes: HEADER.bytes + LONGEST }), mutable(i32(0))];
  withFile(name, Mode.input, (channel) => {
    size.set(channel.size.min(HEADER.bytes + LONGEST));
    forRange(0, size, (at) => store.u8(copy.add(at), load.u8(fetch({ channel: channel.self, count: 1 }))));
  });
  demand(size.ge(HEADER.bytes).and(load.u8(copy).eq(MAGIC_BYTE)), 'badFileMode');
  const length = load.u16(copy, HEADER.length);
  demand(length.add(HEADER.bytes).le(size), 'inputPastEnd');
  demand(isArray.not().or(length.le(arrayArgument.bytes)));
  const first = addressOf(
    select(offset.eq(OMITTED), load.u16(copy, HEADER.segment), segment()),
    given(offset, load.u16(copy, HEADER.offset)),
  );
  forRange(0, length, (at) => {
    const byte = load.u8(copy.add(at), HEADER.bytes);
    when(
      isArray,
      () => store.u8(argumentByte({ offset: at }), byte),
      () => writeByte({ address: first.add(at), byte }),
    );
  });
  showText({});
});

export const gwSaveBytes = routine(
  { name: i64, offset: i32, count: i32, isArray: i32 },
  none,
  ({ name, offset, count, isArray }) => {
    const length = count.and(LONGEST);
    demand(isArray.not().or(length.le(arrayArgument.bytes)));
    withFile(name, Mode.output, ({ self: channel }) => {
      const put = (byte: I32 | number): void => putByte({ channel, byte });
      put(MAGIC_BYTE);
      for (const word of [segment(), offset, length]) [word, word.shr(8)].forEach(put);
      forRange(0, length, (at) =>
        when(
          isArray,
          () => put(load.u8(argumentByte({ offset: at }))),
          () => put(readByte({ address: addressOf(segment(), offset).add(at) })),
        ),
      );
    });
  },
);
