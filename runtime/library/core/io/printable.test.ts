/** Text that moves eight characters at a time, with each kind of character that ends a run in each place. */
import test from 'ava';
import { runSource } from '../../../../conformance/testing/harness.js';

const PLACES = Array.from({ length: 18 }, (_, place) => place);
const CODES = [1, 9, 31, 32, 33, 43, 44, 45, 126, 127, 128, 160, 254, 255];
const lineOf = (place, code) => `${'a'.repeat(place)}${String.fromCharCode(code)}${'b'.repeat(17 - place)}`;

test('PRINT # writes, and LINE INPUT #, INPUT$ and INPUT # read, each character as it is', (t) => {
  const forEachLine = (action) =>
    `RESTORE: FOR K=1 TO ${CODES.length}: READ C: FOR P=0 TO 17: GOSUB 100: ${action}: NEXT P,K`;
  const reading = (action) => `CLOSE: OPEN "I",1,"F": FOR R=1 TO 4: ${forEachLine(action)},R`;
  const source = `10 OPEN "O",1,"F": FOR R=1 TO 4: ${forEachLine('PRINT #1,L$')},R
20 ${reading('LINE INPUT #1,A$: E=E-(A$<>L$)')}
30 ${reading('A$=INPUT$(20,1): E=E-(A$<>L$+CHR$(13)+CHR$(10))')}
40 ${reading('GOSUB 70')}
50 PRINT E;EOF(1): END
60 DATA ${CODES}
70 INPUT #1,A$: IF C=44 THEN INPUT #1,B$: A$=A$+","+B$
80 IF C=32 AND P=0 THEN A$=" "+A$ ELSE IF C=32 AND P=17 THEN A$=A$+" "
90 E=E-(A$<>L$): RETURN
100 L$=STRING$(P,97)+CHR$(C)+STRING$(17-P,98): RETURN`;
  const { output, files } = runSource(source, { dialect: 'gwbasic' });
  const lines = CODES.flatMap((code) => PLACES.map((place) => `${lineOf(place, code)}\r\n`));
  t.is(output, ' 0 -1 \n');
  t.is(Buffer.from(files.get('F')).toString('latin1'), `${lines.join('').repeat(4)}\x1a`);
});

test('a long file in Windows-1252 is read through in lines, whichever place has the first letter above ASCII', (t) => {
  const text = PLACES.map((place) => `x${lineOf(place, 0xe9)}\n`)
    .join('')
    .repeat(1000);
  const copy = '10 file #1: "f"\n20 if end #1 then 40\n30 linput #1: a$ \\ print a$ \\ goto 20\n40 end';
  t.true(runSource(copy, { files: { f: Buffer.from(text, 'latin1') } }).stdout === text);
});
