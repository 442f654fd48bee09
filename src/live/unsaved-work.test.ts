/** What each dialect's commands ask about, or else keep a copy of. */
import test from 'ava';
import { tokenized } from '../dialects/microsoft/gwbasic/testing/save.js';
import { converse } from './testing/converse.js';

const text = (...lines) => lines.map((line) => `${line}\n`).join('');
const typing = (dialect, lines, options) => converse(dialect, lines, { keepsCopies: true, ...options });

const [MINE, THEIRS] = ['10 PRINT 1', '10 PRINT 2'];
const files = { 'B.BAS': text(THEIRS), 'B.basic': text(THEIRS), 'B.beysik': text(THEIRS) };
const LEAVING = ['quit', 'exit'];
const EDITING = ['NEW', 'LOAD "B"', 'LOAD "B",R', 'RUN "B"', 'MERGE "B"', 'SYSTEM', ...LEAVING];
const DROPPING = {
  gwbasic: [...EDITING, 'CHAIN "B"', 'CHAIN MERGE "B"'],
  multics: EDITING,
  ecma55: EDITING,
  beysik: ['CLEAR', "LOAD 'B'", "LOAD P 'B'", "FETCH 'B'", "FETCH 10,20 'B'", 'END', ...LEAVING],
  bas: ['done', ...LEAVING],
};

for (const [dialect, commands] of Object.entries(DROPPING)) {
  const [mine, list] = dialect === 'bas' ? ['10 print 1', 'list'] : [MINE, 'LIST'];
  test(`${dialect} keeps one copy of a typed line, however it goes`, (t) => {
    for (const command of [...commands, '']) {
      const { copies, stderr } = typing(dialect, [mine, command], { files });
      t.deepEqual(copies, [text(mine)], command);
      t.regex(stderr, /^The program was not saved, so a copy is kept as copy 1\n/, command);
    }
  });

  test(`${dialect} drops a typed line only if the user agrees`, (t) => {
    for (const command of commands) {
      t.deepEqual(typing(dialect, [mine, command], { files, confirm: () => true }).copies, [], command);
      const answers = [false, true];
      const declined = typing(dialect, [mine, command, list], { files, confirm: () => answers.shift() });
      t.like(declined, { output: text('Cancelled', mine), copies: [] }, command);
    }
  });
}

test('a program that drops its own lines keeps a copy too', (t) => {
  for (const ending of ['NEW', 'SYSTEM', 'RUN "B"', 'CHAIN "B"', 'CHAIN MERGE "B",,ALL,DELETE 5-5'])
    t.deepEqual(typing('gwbasic', [`5 ${ending}`, 'RUN'], { files: { 'B.BAS': '10 END\n' } }).copies, [
      `5 ${ending}\n`,
    ]);
  t.deepEqual(typing('beysik', ["5 FETCH 'B'", 'RUN'], { files }).copies, ["5 FETCH 'B'\n"]);
});

test('what files hold needs no copy', (t) => {
  const more = { ...files, 'A.BAS': '5 CHAIN MERGE "B",10,DELETE 5-5\n', 'p.bas': '10 print 1\nprint 2\n' };
  for (const [dialect, lines, file] of [
    ['gwbasic', ['PRINT 1', 'NEW']],
    ['gwbasic', ['RUN', 'LOAD "B"', 'NEW'], 'A.BAS'],
    ['gwbasic', [MINE, 'SAVE "C"', 'MERGE "B"']],
    ['gwbasic', [MINE, THEIRS, '20 END', '20'], 'B.BAS'],
    ['multics', [MINE, 'SAVE', '20 END', 'SAVE "C"', 'SAVE "B"', 'NEW'], 'B.basic'],
    ['beysik', ["LOAD 'B'", '20 STOP', "SAVE 'B'", "FETCH 'B'", 'CLEAR']],
    ['beysik', [MINE, "SAVE 'B'"], 'B.beysik'],
    ['beysik', [MINE, '20 STOP', "SAVE 'C',10,10", "SAVE 'D',20", "SAVE 'D',20"]],
    ['bas', ['run'], 'p.bas'],
  ])
    t.deepEqual(typing(dialect, lines, { files: more, file }).copies, [], lines.join());
});

test('removing and renumbering lines are changes, and so is what a merge or a partial SAVE leaves', (t) => {
  const options = { files: { ...files, 'A.BAS': '1 REM\n2 END\n' }, file: 'A.BAS' };
  t.deepEqual(typing('gwbasic', ['DELETE 1'], options).copies, ['2 END\n']);
  t.deepEqual(typing('gwbasic', ['RENUM'], options).copies, ['10 REM\n20 END\n']);
  t.deepEqual(typing('gwbasic', ['5 REM', 'MERGE "B"'], { files }).copies, [text('5 REM', THEIRS)]);
  t.deepEqual(typing('beysik', [MINE, '20 STOP', "SAVE 'C',20"]).copies, [text(MINE, '20 STOP')]);
});

test('NEW during a waiting call asks once', (t) => {
  let questions = 0;
  const lines = ['10 def fna(x)', '20 stop', '30 fnend', '40 print fna(1)', '50 end', 'run', 'new', 'list'];
  const { stdout, stderr } = typing('multics', lines, { confirm: () => ++questions > 0 });
  t.regex(stderr, /Break in 20/);
  t.deepEqual([questions, stdout], [1, '']);
});

test('under strict the copy is kept without a word', (t) => {
  t.like(typing('bas', ['10 done'], { strict: true }), { copies: ['10 done\n'], stderr: '' });
});

const SAVES = {
  'another program': [/is not the file/, 'gwbasic', 'B.BAS', text(THEIRS), [MINE, 'SAVE "b"']],
  'another book': [/is not the file/, 'beysik', 'B.beysik', text(THEIRS), [MINE, "SAVE 'B'"]],
  'another b.out': [/is not the file/, 'bas', 'b.out', '10 done\n', ['20 done', 'save']],
  'the program before NEW': [
    /is not the file/,
    'multics',
    'B.basic',
    text(THEIRS),
    ['LOAD "B"', 'NEW', MINE, 'SAVE "B"'],
  ],
  'a line with no number': [/not in the program/, 'gwbasic', 'B.BAS', text(MINE, 'A TITLE'), ['LOAD "B"', 'SAVE']],
  'two lines of one number': [/not in the program/, 'ecma55', 'B.BAS', text(MINE, THEIRS), ['LOAD "B"', 'SAVE']],
  'a faulty line of a book': [/not in the program/, 'beysik', 'B.beysik', text(MINE, '20 ('), ["LOAD 'B'", "SAVE 'B'"]],
  'lines outside a range': [/outside/, 'beysik', 'B.beysik', text(MINE, '20 STOP'), ["LOAD 'B'", "SAVE 'B',20"]],
  'direct lines': [/not in the program/, 'bas', 'p.bas', '10 done\nx=1\n', ['save'], 'p.bas'],
};

for (const [name, [cause, dialect, path, old, lines, file]] of Object.entries(SAVES)) {
  test(`SAVE does not lose ${name}`, (t) => {
    const options = { files: { [path]: old }, file };
    const unasked = typing(dialect, lines, options);
    t.is(unasked.copies[0], old);
    t.regex(unasked.stderr, cause);
    t.not(unasked.texts[path], old);
    const declined = typing(dialect, lines, { ...options, confirm: (question) => !question.includes('Replace') });
    t.is(declined.texts[path], old);
    t.like(typing(dialect, lines, { ...options, confirm: () => true }), { copies: [], texts: unasked.texts });
  });
}

test('SAVE does not lose what has been written to its file since it was read, or last saved', (t) => {
  function* lines({ files }) {
    for (const [edit, foreign] of [
      ['20 END', '10 REM ONE\n'],
      ['30 END', '10 REM TWO\n'],
    ]) {
      yield edit;
      files.set('B.BAS', foreign);
      yield 'SAVE';
    }
  }
  const { copies, stderr, texts } = typing('gwbasic', lines, { files, file: 'B.BAS' });
  t.deepEqual(copies, ['10 REM ONE\n', '10 REM TWO\n']);
  t.regex(stderr, /^The old "B.BAS" has changed since it was read or saved, so a copy is kept as copy 1\n/);
  t.is(texts['B.BAS'], text(THEIRS, '20 END', '30 END'));
});

test('SAVE keeps a copy of a tokenized file only if no text can hold it', (t) => {
  const END = 0x81;
  for (const [number, count] of [
    [65529, 0],
    [65530, 1],
  ]) {
    const options = { files: { 'B.BAS': tokenized([10, END], [number, END]) }, file: 'B.BAS' };
    t.is(typing('gwbasic', ['SAVE'], options).copies.length, count);
  }
});

test('SAVE refuses a file that is open, until it is closed', (t) => {
  const opening = ['10 END', 'OPEN "O",1,"D.TXT"', 'PRINT #1,"A"', 'SAVE "D.TXT"', 'PRINT #1,"B"', 'CLOSE'];
  const { stderr, texts } = typing('gwbasic', opening);
  t.regex(stderr, /^"D.TXT" cannot be written: the program has it open\n/);
  t.regex(texts['D.TXT'], /^A\r\nB\r\n/);
  t.is(typing('gwbasic', [...opening, 'SAVE "D.TXT"']).texts['D.TXT'], '10 END\r\n');
  const multics = typing('multics', ['10 end', 'file #1: "d.txt"', 'print #1: "a"', 'save "d.txt"']);
  t.regex(multics.stderr, /has it open/);
  t.is(multics.texts['d.txt'], 'a\n');
});

test("bas's save keeps the #! line and the line ends", (t) => {
  const options = { files: { p: '#!/usr/bin/env basjit\r\n10 done\r\n' }, file: 'p' };
  const { texts, copies } = typing('bas', ['20 done', 'save'], options);
  t.deepEqual([texts.p, copies], ['#!/usr/bin/env basjit\r\n10 done\r\n20 done\r\n', []]);
});
