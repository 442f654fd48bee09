import test from 'ava';
import { decodeKeys } from './key-codes.js';

/** What INKEY$ gives for each key: its character, or its extended code negated. */
const codesOf = (text) => decodeKeys(text, true).keys.map((key) => key & 255 || -((key >> 8) & 255));

test("the sequences of xterm, rxvt and the Linux console become the PC's keys", (t) => {
  t.deepEqual(
    codesOf('\x1b[A\x1bOB\x1b[C\x1b[D\x1b[H\x1b[4~\x1b[2~\x1b[3~\x1b[5~\x1b[6~'),
    [-72, -80, -77, -75, -71, -79, -82, -83, -73, -81],
  );
  t.deepEqual(codesOf('\x1bOP\x1b[11~\x1b[[A\x1b[[E\x1b[17~\x1b[21~'), [-59, -59, -59, -63, -64, -68]);
  t.deepEqual(
    codesOf('\x1b[1;2P\x1b[21;5~\x1b[1;3Q\x1b[1;5D\x1b[Z\x1bq\x1b1'),
    [-84, -103, -105, -115, -15, -16, -120],
  );
  t.deepEqual(codesOf('a\r\n\x7f\t\x01\x1a\x1dé€'), [97, 13, 13, 8, 9, 1, 26, 29, 130, 63]);
});

test('a sequence that the PC has no key for is dropped whole', (t) => {
  t.deepEqual(codesOf('\x1b[24~\x1b[200~x'), [120]);
});

test('Esc is a key only once no more follows it', (t) => {
  t.is(decodeKeys('a\x1b[1;', false).rest, '\x1b[1;');
  t.deepEqual(decodeKeys('\x1b', false), { keys: [], rest: '\x1b' });
  t.deepEqual(codesOf('\x1b\x1b[A\x1b'), [27, -72, 27]);
});
