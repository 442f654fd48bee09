import test from 'ava';
import { Dice } from '../../../../../conformance/testing/dice.js';
import { buildSource, runSource } from '../../../../../conformance/testing/harness.js';
import { analyzeSource } from '../../../../driver/analyze.js';
import { renderDiagnostics } from '../../../../source/render.js';
import { protect, tokenized } from '../testing/save.js';
import { readListing } from './read.js';

const SCALE = Number(process.env.BASJIT_FUZZ_SCALE ?? 1);
const [PRINT, READ, DATA, IF, THEN, WHILE, WEND, GOTO, EQUALS, LESS, PLUS] = [
  0x91, 0x87, 0x84, 0x8b, 0xcd, 0xb1, 0xb2, 0x89, 0xe7, 0xe8, 0xe9,
];

const SAMPLE = tokenized(
  // 10, 256, &HFFFF, &O10, the single -10 and the double 0.75. Several have a zero byte.
  [
    10,
    PRINT,
    [0x0f, 10],
    ';',
    [0x1c, 0, 1],
    ';',
    [0x0c, 255, 255],
    ';',
    [0x0b, 8, 0],
    ';',
    [0x1d, 0, 0, 0xa0, 0x84],
    ';',
    [0x1f, 0, 0, 0, 0, 0, 0, 0x40, 0x80],
  ],
  [20, WHILE, PLUS, 'NAME', LESS, 0x13, ':NAME', EQUALS, 'NAME', PLUS, 0x12, ':', WEND],
  [30, IF, 'NAME', THEN, READ, 'A$,B$', [0x3a, 0xa1], GOTO, [0x0e, 10, 0], [0x3a, 0x8f, 0xd9], ' \x91 "'],
  [40, DATA, ' \x82t\x82,"a:\x91":', PRINT, 'A$;B$;', [0xff, 0x92], '("\xcd\x0f")'],
);
const PRINTED = ' 10  256 -1  8 -10  .75 \nétéa:æ 2 \n';

const textsOf = (contents) => readListing({ file: 'p', contents }).map(({ text }) => text);
const run = (contents, options) => runSource(contents, { file: 'P.BAS', ...options }).output;

test('a tokenized file is listed, and runs with no flag, though a name spells a keyword', (t) => {
  t.deepEqual(textsOf(SAMPLE), [
    '10 PRINT 10;256;&HFFFF;&O10;-10;.75#',
    '20 WHILE NAME<2:NAME=NAME+1:WEND',
    '30 IF NAME THEN READ A$,B$ELSE GOTO 10\' æ "',
    '40 DATA été,"a:æ":PRINT A$;B$;LEN("═\x0f")',
  ]);
  t.is(run(SAMPLE), PRINTED);
});

test('a protected file is the same program', (t) => {
  t.is(run(protect(SAMPLE)), PRINTED);
});

test('under --extended a stored single is the number that was typed', (t) => {
  t.is(run(tokenized([1, PRINT, [0x1d, 0xcd, 0xcc, 0x4c, 0x7d]]), { extended: true }), ' .1 \n');
});

test('a file that has lost only its closing zeros is whole', (t) => {
  for (const lost of [1, 2, 3]) t.is(run(SAMPLE.subarray(0, -lost)), PRINTED);
});

test('a file that is cut short in a line, or whose lines are out of order, is refused by name', (t) => {
  const errorOf = (contents) => analyzeSource({ file: 'P.BAS', contents }, {}).diagnostics[0];
  t.like(errorOf(SAMPLE.subarray(0, 20)), {
    code: 'damaged-file',
    message: 'This tokenized GW-BASIC file is damaged: it is cut short in line 10',
  });
  t.regex(errorOf(protect(SAMPLE).subarray(0, -9)).message, /cut short in line 40/);
  t.regex(errorOf(tokenized([20, PRINT], [10, PRINT])).message, /line 10 follows line 20/);
});

test('a tokenized file whose first bytes are a byte-order mark is not taken for UTF-16', (t) => {
  t.is(run(Uint8Array.from(SAMPLE, (byte, at) => (at === 1 ? 0xfe : byte))), PRINTED);
});

test('UTF-16 is not taken for a tokenized file, though its byte-order mark starts like one', (t) => {
  t.is(run(Buffer.from('\ufeff1\tPRINT 2', 'utf16le')), ' 2 \n');
});

test('damaged tokenized files are compiled or refused', (t) => {
  const dice = new Dice(SCALE);
  for (let trial = 0; trial < 3000 * SCALE; trial++) {
    const bytes = [...SAMPLE];
    for (let count = dice.between(1, 6); count > 0; count--)
      bytes.splice(
        dice.between(1, bytes.length),
        dice.between(0, 2),
        ...[dice.between(0, 255), dice.pick(bytes)].slice(dice.between(0, 2)),
      );
    const contents = dice.chance(0.2) ? protect(Uint8Array.from(bytes)) : Uint8Array.from(bytes);
    const { analysis, diagnostics } = (
      trial % 50
        ? (given) => analyzeSource({ file: 'P.BAS', contents: given }, {})
        : (given) => buildSource(given, { dialect: 'gwbasic' })
    )(contents);
    t.true(!!analysis || diagnostics.some(({ severity }) => severity === 'error'), String(contents));
    t.notRegex(renderDiagnostics(diagnostics), /(?![\t\n])\p{Cc}/u);
  }
});

const latin1 = (text) => Buffer.from(text, 'latin1');

test('text is code page 437 unless it is UTF-8, and ends at Ctrl-Z', (t) => {
  t.deepEqual(textsOf(latin1('10 ?"\x82\xc9"\r\n\x1a\0junk')), ['10 ?"é╔"']);
  t.deepEqual(textsOf(Buffer.from('10 ?"é╔"')), ['10 ?"é╔"']);
  // These two happen to be valid UTF-8.
  t.deepEqual(textsOf(latin1('10 ?"\xc4\xbf"')), ['10 ?"─┐"']);
});

test('control codes in strings are kept, and LF CR continues a line', (t) => {
  t.is(run(latin1('10 A$="\x01\x02\x03\x04\x05\x06":\n\r PRINT LEN(A$);A$\r\n20 PRINT 2\r\n')), ' 6 ☺☻♥♦♣♠\n 2 \n');
});
