import test from 'ava';
import { runSource } from '../../conformance/testing/harness.js';
import { protect, tokenized } from '../dialects/microsoft/gwbasic/testing/save.js';
import { listSource } from './list.js';

const [PRINT, GOTO, ASC, MID, EQUALS] = [0x91, 0x89, [0xff, 0x95], [0xff, 0x83], 0xe7];
const listed = (contents, file = 'p.bas') => listSource({ file, contents }, {});

test('a tokenized or a protected file is listed as text', (t) => {
  const file = tokenized([10, PRINT, '"\xc9"', ':', GOTO, [0x0e, 20, 0]], [20]);
  for (const saved of [file, protect(file)])
    t.like(listed(saved), { text: '10 PRINT"╔":GOTO 20\n20 :\n', diagnostics: [] });
});

test('control codes are listed as pictures, which run as the codes do', (t) => {
  const codeAt = (place) => [ASC, '(', MID, '(A$,', 0x11 + place, '));'].flat();
  const file = tokenized([10, 'A$', EQUALS, '"\x1b\n\r\x1a":\n', PRINT, ...[1, 2, 3, 4].flatMap(codeAt)]);
  const { text } = listed(file);
  t.regex(text, /^10 A\$="←◙♪→": PRINT ASC.*\n$/);
  t.is(runSource(text, { dialect: 'gwbasic' }).output.trim(), '27  10  13  26');
});

test('a single that needs eight digits and an exponent is listed as a single', (t) => {
  // (2^23 + 2) times 2^57 and times 2^-52.
  const { text } = listed(tokenized([10, PRINT, [0x1d, 2, 0, 0, 209], ';', [0x1d, 2, 0, 0, 100]]));
  t.is(text, '10 PRINT 1208926100000000000000000!;.0000000018626456!\n');
});

test('what no text can hold gets a warning', (t) => {
  const { diagnostics } = listed(tokenized([10, 'VIEW', EQUALS, 0x12], [65_535, PRINT]));
  t.like(diagnostics, [{ code: 'reserved-name' }, { code: 'invalid-line-number' }]);
});

test('the words of a DATA line are no names, and get no warning', (t) => {
  t.deepEqual(listed(tokenized([10, 0x84, ' PRINT,TO BE,END'])).diagnostics, []);
});

test('a text is listed in spite of its mistakes, and read in its own code page', (t) => {
  t.like(listed(Buffer.from('10 print "\xe9\r\n', 'latin1'), 'p.basic'), { text: '10 print "é\n', diagnostics: [] });
  t.is(listed(Buffer.from('10 CLS:\n\rPRINT "\x82"\r\n\x1a', 'latin1')).text, '10 CLS: PRINT "é"\n');
});
