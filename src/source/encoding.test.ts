import test from 'ava';
import { utf16 } from '../../conformance/testing/saving.js';
import { CODE_PAGE_437 } from '../../runtime/abi/microsoft/code-page.js';
import { decode, decodeDos, utf16Transcoder } from './encoding.js';

const TEXT = '10 PRINT "é€😀"\r\n';
const UNICODE_FORMS = [TEXT, `\ufeff${TEXT}`].flatMap((text) => [Buffer.from(text), utf16(text), utf16(text).swap16()]);
const latin1 = (text) => Buffer.from(text, 'latin1');

test('UTF-8 and UTF-16 of both orders are read with or without a byte-order mark', (t) => {
  for (const bytes of UNICODE_FORMS) t.deepEqual([decode(bytes), decodeDos(bytes)], [TEXT, TEXT]);
});

test('a stream is read as a file is, wherever its chunks end', (t) => {
  for (const bytes of UNICODE_FORMS) {
    const chunks = [bytes.subarray(0, 2), ...Array.from(bytes.subarray(2), (byte) => Uint8Array.of(byte))];
    t.is(decode(Buffer.concat(chunks.map(utf16Transcoder(chunks[0])))), TEXT);
  }
});

test('other bytes are Windows-1252, and from DOS only if they have typographic quotes alone', (t) => {
  t.is(decode(latin1('"\x80\x82"')), '"€‚"');
  t.is(decodeDos(latin1('\x93\x80\x94')), '“€”');
  t.is(decodeDos(latin1('"\x93\x80\x94"')), '"ôÇö"');
});

test("the screen's glyphs agree with the decoder of code page 437", (t) => {
  const upperHalf = Array.from({ length: 128 }, (_, index) => 128 + index);
  t.is(decodeDos(Uint8Array.of(0x22, ...upperHalf)), `"${CODE_PAGE_437.slice(128)}`);
});
