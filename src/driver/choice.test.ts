import test from 'ava';
import { readLines } from '../source/decode.js';
import { bestOf, candidatesFor, readAs } from './choice.js';
import { startOfSession } from './session-start.js';

const OPTIONS = { strict: false, extended: false };
/** `/` stands for the end of a line. */
const linesOf = (source) => readLines({ file: '', contents: source.replaceAll(' / ', '\n') });

test('an extension of one dialect decides, and a shared one only changes the order', (t) => {
  t.deepEqual(candidatesFor('P.BASIC'), ['multics']);
  t.deepEqual(candidatesFor('p.beysik'), ['beysik']);
  t.deepEqual(candidatesFor('p.bas'), ['ecma55', 'multics', 'bas', 'beysik', 'gwbasic']);
  t.deepEqual(candidatesFor('dir.bas/p'), ['multics', 'ecma55', 'bas', 'beysik', 'gwbasic']);
});

const CHOICES = [
  ['10 FOR I=1 TO 3 / 20 END', 'ecma55'],
  ['10 NEXT I / 20 END', 'ecma55'],
  ['10 FOR I=1 TO 3 / 20 NEXT J / 30 END', 'ecma55'],
  ['10 PRINT FNA(1) / 20 END', 'ecma55'],
  ['10 FOR I=1 TO 3', 'beysik'],
  ['10 print 1 / 20 stpo / 30 end', 'ecma55'],
  ['10 size=2 / 20 print size', 'bas'],
];
for (const [source, dialect] of CHOICES) {
  test(`${source} is ${dialect}, however the messages are worded`, (t) => {
    const readings = candidatesFor('p.bas').map((each) => readAs(each, 'p.bas', linesOf(source), OPTIONS));
    t.is(bestOf(readings).dialect, dialect);
    for (const { analysis } of readings)
      for (const each of [...analysis.diagnostics, ...analysis.fit.objections]) each.message = each.hint = '';
    t.is(bestOf(readings).dialect, dialect);
  });
}

const SESSIONS = [
  ['', '', 'beysik'],
  ['p.bas', '', 'bas'],
  ['p.basic', '10 print 1', 'multics'],
  ['p.basic', '', 'multics'],
  ['p', 'x = 2\nprint x', 'bas'],
  ['p', "10 PRINT 'A'\nRUN", 'beysik'],
  ['p.bas', '10 LET X=1\n20 END', 'ecma55'],
  ['p.bas', '10 WHILE X<3: X=X+1: WEND\n20 PRNT X', 'gwbasic'],
];
for (const [file, source, dialect] of SESSIONS) {
  test(`a session on "${file}" with "${source}" is in ${dialect}`, (t) => {
    t.is(startOfSession({ file, contents: source }, OPTIONS).start.dialect, dialect);
  });
}
