/**
 * The storage-tube display of Unix bas, drawn as an SVG file. Each element is written over the closing tags, which are
 * then added again, so the file is complete after every statement.
 */
import { MAX_PICTURE_NUMBER, PICTURE_DETOUR } from '../../abi/picture.js';
import { DISPLAY_VARIABLE, Errno, FILESTAT, FileType } from '../../abi/wasi.js';
import {
  type F64,
  f64,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  load,
  mutable,
  none,
  routine,
  staticBytes,
  statics,
  unless,
  when,
} from '../builder/index.js';
import { fail, finite } from '../core/faults.js';
import { checkErrno } from '../core/io/buffering.js';
import { channelAt } from '../core/io/channel.js';
import { flushFile } from '../core/io/closing.js';
import { scratchFile } from '../core/io/emptying.js';
import { newChannel } from '../core/io/opening.js';
import { Access, examinePath, openPath } from '../core/io/paths.js';
import { putText } from '../core/io/print.js';
import { errors, sendStream } from '../core/io/streams.js';
import { answer, wasi } from '../core/io/wasi.js';
import { storedNumber } from '../core/io/writing.js';
import { subject, writeText, writeUsersText } from '../core/messages.js';
import { deliverOutput } from '../core/reporting.js';
import { environmentValue } from '../core/system.js';
import { concatenate } from '../core/text/joining.js';
import { beginScratch, put, putInteger, scratchText } from '../core/text/scratch.js';
import { copyString } from '../core/text/strings.js';
import { charAt, length, literal, rest, slice } from '../core/text/text.js';
import { formatBas } from './number-format.js';

const SIDE = 1000;
/** Leaves room for a line of text at the top edge. */
const MARGIN = 25;
const FULL = SIDE + 2 * MARGIN;
const OPENING = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${-MARGIN} ${-MARGIN} ${FULL} ${FULL}">
<rect x="${-MARGIN}" y="${-MARGIN}" width="${FULL}" height="${FULL}" fill="#fff"/>
<g stroke="#111" stroke-width="2" stroke-linecap="round" fill="#111" font-family="monospace" font-size="22">
`;
const CLOSING = '</g></svg>\n';

const slot = staticBytes(4);
const pen = statics({ x: 'f64', y: 'f64' });
const picture = () => channelAt(load.i32(slot));
const write = (text: I64 | string): void =>
  putText({ channel: load.i32(slot), text: typeof text === 'string' ? literal(text) : text });

/** Whether a path may be written: either nothing is there, or a picture that begins and ends as basjit's do. */
const isFree = routine({ path: i64 }, i32, ({ path }) => {
  const errno = examinePath({ path });
  when(errno, () => give(errno.eq(Errno.noEntry)));
  const size = load.i32(answer, FILESTAT.size);
  unless(load.u8(answer, FILESTAT.type).eq(FileType.regular).and(size.gt(OPENING.length)), () => give(0));
  when(openPath({ path, flags: 0, fdFlags: 0, access: Access.read }), () => give(0));
  const [fd, isOwn] = [load.i32(answer), mutable(i32(1))];
  const expect = (text: I64, from: I32): void =>
    forRange(0, length(text), (at) =>
      isOwn.set(isOwn.and(storedNumber({ fd, offset: from.add(at), size: 1 }).eq(charAt(text, at)))),
    );
  expect(literal(OPENING), i32(0));
  expect(literal(CLOSING), size.sub(CLOSING.length));
  wasi.close({ fd });
  give(isOwn);
});

/** Returns the usual name if it is free. Otherwise adds the first number that makes it so, and tells the user. */
const freeName = routine({ usual: i64 }, i64, ({ usual }) => {
  when(isFree({ path: usual }), () => give(usual));
  const dot = length(usual).sub('.svg'.length);
  forRange(1, MAX_PICTURE_NUMBER + 1, (number) => {
    beginScratch();
    put('-');
    putInteger({ value: number, width: 1 });
    const name = concatenate({
      first: slice(usual, 0, dot),
      second: scratchText(),
      third: rest(usual, dot),
      fourth: 0,
    });
    when(isFree({ path: name }), () => {
      deliverOutput({});
      for (const text of [literal('basjit: "'), usual, literal(PICTURE_DETOUR), name]) writeUsersText({ text });
      writeText({ text: literal('"\n') });
      sendStream({ channel: errors.self });
      give(name);
    });
  });
  Object.assign(subject, { file: usual, cause: literal('name a file for the picture with --display') });
  fail('cannotOpen');
});

/** Makes the file at the first stroke, and puts the position before its closing tags. */
const beginElement = routine({ defaultName: i64 }, none, ({ defaultName }) => {
  unless(load.i32(slot), () => {
    const chosen = environmentValue({ prefix: literal(`${DISPLAY_VARIABLE}=`) });
    const name = mutable(chosen);
    unless(length(chosen), () => name.set(freeName({ usual: defaultName })));
    channelAt(newChannel({ slot, name })).path = copyString({ block: 0, text: name });
  });
  unless(picture().size, () => erasePicture({}));
  picture().position = picture().size.sub(CLOSING.length);
});

const endElement = routine({}, none, () => {
  write(CLOSING);
  checkErrno(picture(), flushFile({ channel: picture().self }));
});

export const erasePicture = routine({}, none, () => {
  unless(load.i32(slot), give);
  scratchFile({ channel: picture().self });
  write(OPENING);
  endElement({});
});

function writeAttribute(name: string, value: F64): void {
  write(` ${name}="`);
  write(
    formatBas({
      value: value
        .mul(10 * SIDE)
        .nearest()
        .div(10),
    }),
  );
  write('"');
}

function writePen(suffix: string): void {
  writeAttribute(`x${suffix}`, pen.x);
  writeAttribute(`y${suffix}`, f64(1).sub(pen.y));
}

export const drawTo = routine(
  { x: f64, y: f64, visible: i32, defaultName: i64 },
  none,
  ({ x, y, visible, defaultName }) => {
    const [toX, toY] = [x, y].map((value) => finite(value).max(0).min(1));
    when(visible, () => {
      beginElement({ defaultName });
      write('<line');
      writePen('1');
    });
    pen.x = toX;
    pen.y = toY;
    unless(visible, give);
    writePen('2');
    write('/>\n');
    endElement({});
  },
);

export const displayText = routine({ text: i64, defaultName: i64 }, none, ({ text, defaultName }) => {
  beginElement({ defaultName });
  write('<text stroke="none" xml:space="preserve"');
  writePen('');
  write('>');
  forRange(0, length(text), (at) => {
    const character = charAt(text, at);
    const piece = mutable(slice(text, at, at.add(1)));
    for (const [special, entity] of Object.entries({ '<': '&lt;', '>': '&gt;', '&': '&amp;' })) {
      when(character.is(special), () => piece.set(literal(entity)));
    }
    // XML has no place for control characters.
    when(character.lt(32), () => piece.set(literal(' ')));
    write(piece);
  });
  write('</text>\n');
  endElement({});
});
