import test from 'ava';
import { runSource } from '../../conformance/testing/harness.js';
import { analyzeSource } from './analyze.js';
import { bestOf, candidatesFor, readAs } from './choice.js';
import { FRONT_ENDS } from './dialects.js';
import { renumberSource } from './renumber.js';
import { startOfSession } from './session-start.js';

const OPTIONS = { strict: false, extended: false };
/** `/` stands for the end of a line. */
const sourceOf = (text, file = 'p.bas') => ({ file, contents: text.replaceAll(' / ', '\n') });
const analyze = (text, file, options) => analyzeSource(sourceOf(text, file), { ...OPTIONS, ...options });

test('an extension of one dialect decides, and any other tells nothing', (t) => {
  t.deepEqual(candidatesFor('P.BASIC'), ['multics']);
  t.deepEqual(candidatesFor('p.beysik'), ['beysik']);
  for (const file of ['p.bas', 'p.txt', 'dir.basic/p'])
    t.deepEqual(candidatesFor(file), ['gwbasic', 'ecma55', 'multics', 'bas', 'beysik']);
});

for (const file of ['p.bas', 'p.txt', 'stdin'])
  test(`${file} gets Microsoft's precedence, though Multics would run it`, (t) => {
    // e^-2 is 0.13533528…
    const { output, diagnostics } = runSource('10 A$=CHR$(65)\n20 X=2\n30 PRINT EXP(-X^2/2)\n', { file });
    t.deepEqual([output, diagnostics], [' .1353353 \n', []]);
  });

const CHOICES = [
  ['10 FOR I=1 TO 3 / 20 END', 'gwbasic'],
  ['10 size=2 / 20 print size', 'gwbasic'],
  ['10 RANDOM / 20 END', 'ecma55'],
  ['10 MAT A=ZER(2) / 20 END', 'multics'],
  ['10 for i=1 3 print i', 'bas'],
  ["10 INPUT 'N',N", 'beysik'],
  // Where all find a fault, it is Microsoft's.
  ['10 PRINT FNA(1) / 20 END', 'gwbasic'],
  ['10 GOTO 99', 'gwbasic'],
  ['10 print 1 / 20 stpo / 30 end', 'gwbasic'],
  // BEYSIK would run this with the NEXT missing, but has no END statement.
  ['5 DIM A(2),B(2) / 10 MAT A=B+B / 15 MAT B=A+A / 20 FOR I=1 TO 3 / 30 END', 'multics'],
  ['5 DIM A(2),B(2) / 10 MAT A=B+B / 15 MAT B=A+A / 20 FOR I=1 TO 3', 'beysik'],
];
for (const [text, dialect] of CHOICES) {
  test(`${text} is ${dialect}, however the messages are worded`, (t) => {
    t.is(analyze(text).dialect, dialect);
    const lines = text.split(' / ').map((line, index) => ({ file: 'p.bas', row: index + 1, text: line }));
    const readings = candidatesFor('p.bas').map((each) => readAs(each, 'p.bas', lines, OPTIONS));
    for (const { analysis } of readings)
      for (const each of [...analysis.diagnostics, ...analysis.objections]) each.message = each.hint = '';
    t.is(bestOf(readings).dialect, dialect);
  });
}

/** The idiom is between « and ». */
const AMBIGUOUS = [
  ['10 PRINT / 20 «LET A=B=0»', 'multics', /comparison in GW-BASIC, but sets every variable in Multics/],
  ['10 «A(1)=B=C=2*D»', 'multics'],
  ['10 «A=B=2» / 20 IF A>B THEN GOTO 10', 'beysik'],
  ['10 «low=high=0»', 'bas'],
  ['10 «A=B=0» / 20 GOTO 99', 'multics'],
  ['10 PRINT INT(6*«RND(0)»);RND(0)', 'ecma55', /repeats one number for ever in GW-BASIC, but gives a new/],
  ['10 PRINT «RND(X)»', 'ecma55'],
  ['10 LET X=0 / 20 PRINT «RND(X)»', 'ecma55'],
  ['10 DEF FNR(X)=INT(6*«RND(X)») / 20 PRINT FNR(0)', 'ecma55'],
  ['10 PRINT «RND(-1)»;RND(-1)', 'ecma55'],
  ["10 PRINT «'HELLO'»", 'beysik', /is a remark in GW-BASIC, but is a string to print in BEYSIK/],
  ["10 X=1 / 20 PRINT X,«'METRES'»", 'beysik'],
  ['10 PRINT "SAY «""»YES"""', 'ecma55'],
  ['10 PRINT A$«&»B$', 'multics'],
  ['10 A=1 «\\» B=2', 'multics'],
  ['10 FOR I=1 TO 3 «\\» S=S+I / 20 NEXT I', 'multics'],
  ['10 GOSUB 20 «\\» PRINT 1 / 20 RETURN', 'multics'],
  ['10 REM START «\\» X=1', 'multics'],
  ['10 «LETX»=5 / 20 PRINT X', 'ecma55'],
  ['10 «IFA»=BTHEN10', 'ecma55'],
  ['10 «FORI»=ATOB / 20 NEXTI', 'ecma55'],
  ['10 FOR I=1 TO «NSTEP2» / 20 NEXT I', 'ecma55'],
  ['10 PRINT «MAX»(1,2)', 'multics', /variable that nothing sets in GW-BASIC, but is a built-in function in Multics/],
  ['10 print «dat$»', 'multics'],
  ['10 MAT A=ZER(2) / 20 PRINT EXP(«-X»^2)', 'multics', /\(-x\)\^2 in Multics BASIC.*-\(x\^2\) in other/],
];
for (const [marked, older, message = /in doubt/] of AMBIGUOUS) {
  test(`${marked} is refused until its dialect is named`, (t) => {
    const text = marked.replace(/[«»]/g, '');
    const row = marked.split(' / ').findIndex((line) => line.includes('«'));
    const line = marked.split(' / ')[row];
    const { analysis, diagnostics } = analyze(text);
    t.is(analysis, undefined);
    const place = { line: row + 1, column: line.indexOf('«') + 1, endColumn: line.indexOf('»') };
    t.like(diagnostics, [{ code: 'ambiguous-dialect', severity: 'error', ...place }]);
    t.regex(diagnostics[0].message, message);
    t.true(diagnostics[0].hint.includes(`"REM basjit: ${older}"`));
    for (const dialect of ['gwbasic', older]) {
      t.truthy(analyze(`REM basjit: ${dialect} / ${text}`).analysis);
      t.truthy(analyze(text, 'p.bas', { dialect }).analysis);
    }
  });
}

test('a text in doubt starts no session, and is not renumbered', (t) => {
  const contents = Buffer.from('1 A=B=0\n2 RESTORE 2\n3 DATA 5,6\n');
  const session = startOfSession({ file: 'p.bas', contents }, OPTIONS);
  const renumbered = renumberSource({ file: 'p.bas', contents }, OPTIONS, { start: 10, step: 10 });
  t.deepEqual([session.start, renumbered.contents], [undefined, undefined]);
  for (const { diagnostics } of [session, renumbered]) t.like(diagnostics, [{ code: 'ambiguous-dialect' }]);
});

const ORDINARY = [
  '10 PRINT 1 / 20 END',
  '10 F=(A=B) / 20 G=A<B / 30 IF A=B THEN 10',
  '10 X=RND(1) / 20 PRINT RND(0)',
  '10 X=RND(-5) / 20 PRINT RND(0)',
  '10 PRINT RND(0);RND',
  '10 INPUT X / 20 PRINT RND(X)',
  '10 DEF FNR(X)=INT(6*RND(X)) / 20 PRINT FNR(1)',
  "10 PRINT 'a blank line / 20 PRINT X 'it's the sum",
  '10 PRINT "A";"B" "C";""',
  '10 PRINT A\\B / 20 IF A\\B=2 THEN 10 / 30 PRINT "\\ X=" / 40 REM IN C:\\DOS',
  '10 DIM MAX(5) / 20 MIN=1 / 30 READ NUM / 40 PRINT MAX(1);MIN;NUM;TOTAL',
  '10 FORM=1 / 20 LETTER=2 / 30 IFLAG=3',
  '10 RESTORE 20 / 20 DATA 1',
  Array.from({ length: 200 }, (_, row) => `${row + 1} PRINT ${row}`).join(' / '),
];
for (const text of ORDINARY) {
  test.serial(`${text.slice(0, 80)} is analysed once, as GW-BASIC`, (t) => {
    const analysed = [];
    for (const [name, frontEnd] of Object.entries(FRONT_ENDS)) {
      const { analyze: original } = frontEnd;
      frontEnd.analyze = (...args) => (analysed.push(name), original(...args));
      t.teardown(() => (frontEnd.analyze = original));
    }
    t.like(analyze(text), { dialect: 'gwbasic', diagnostics: { length: 0 } });
    t.deepEqual(analysed, ['gwbasic']);
  });
}

for (const text of ['10 CLS: F=A=B', '10 PRINT RND(0): COLOR 7', '10 LETS=1: PRINT LETS;COT(1)'])
  test(`${text} has an idiom, but is valid in no older dialect`, (t) => {
    t.like(analyze(text), { dialect: 'gwbasic', diagnostics: { length: 0 } });
  });

const SESSIONS = [
  ['', '', 'gwbasic'],
  ['p.bas', '', 'gwbasic'],
  ['p.beysik', '', 'beysik'],
  ['p.basic', '10 print 1', 'multics'],
  ['p.basic', '', 'multics'],
  ['p', 'x = 2\nprint x', 'bas'],
  ['p', "10 PRINT 'A'\nRUN", 'beysik'],
  ['p.bas', '10 LET X=1\n20 END', 'gwbasic'],
  ['p.bas', 'REM basjit: ecma55', 'ecma55'],
  ['p.bas', '10 WHILE X<3: X=X+1: WEND\n20 PRNT X', 'gwbasic'],
];
for (const [file, source, dialect] of SESSIONS) {
  test(`a session on "${file}" with "${source}" is in ${dialect}`, (t) => {
    t.is(startOfSession({ file, contents: source }, OPTIONS).start.dialect, dialect);
  });
}
