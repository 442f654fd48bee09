/** In a sample, `{old>new}` is a number that must change, and ` / ` stands for the end of a line. */
import test from 'ava';
import { protect, tokenized } from '../dialects/microsoft/gwbasic/testing/save.js';
import { applyEdits, renumber } from '../source/renumber.js';
import { analyzeSource } from './analyze.js';
import { renumberSource } from './renumber.js';

const before = (sample) => sample.replace(/\{([^>]*)>[^}]*}/g, '$1').replaceAll(' / ', '\n');
const after = (sample) => sample.replace(/\{[^>]*>([^}]*)}/g, '$1').replaceAll(' / ', '\n');

function renumbered(contents, { start = 10, step = 10, file = 'p', ...choices }) {
  const result = renumberSource({ file, contents: Buffer.from(contents) }, choices, { start, step });
  const said = result.diagnostics.map(({ severity, message, hint }) => `${severity}: ${message}; ${hint}`).join('\n');
  return { bytes: result.contents && Buffer.from(result.contents), said };
}

const FOLLOWED = [
  ['multics', "{1>10} if x = 1 then {2>20} \\ go sub {0 2>020} ' goto 1 / {2>20} on x goto {1>10},{2>20}"],
  ['multics', '{5>10} goto {6>20} / {6>20} end / {1>30} rem / {5>40} sub "s" / {6>50} goto {7>60} / {7>60} subend'],
  ['multics', '{3>20} print 3 / {1>10} goto {3>20} / {3>20} print "3 again" / {40>30} end'],
  ['multics', '{1>10} for i = 1 to 2 / {2>20} print fna(1)'],
  ['ecma55', '{0005>0010} GO TO {1000>20} / {1000>0020} GOTO {05>10}'],
  ['beysik', '{1>10} RESTORE 1 / {2>20} GOTO {3>30} / {0 3>030} STOP / {2>20}'],
  ['beysik', '{1>10} PRINT 1 / {2>20} PRINT 2 / RUN'],
  ['beysik', "{1>10} INPUT X / {5>20} PRINT X / RUN {1>10} / 5 / LIST {2>20},{9>20} / SAVE 'B',{5>20} / CLEAR {1>10}"],
  ['beysik', '{1>10} PRINT 1 / {5>20} PRINT 5 / RUN / {5>20} / RUN'],
  ['bas', '  {1>10} if {2>20}(2) goto {1>10} / {2>20} return arg(1) * sin(2) / f = cos / f(1) / list {1>10} {2>20}'],
  ['gwbasic', '{1>10} IF A THEN {2>20} ELSE {1>10} / {2>20} RESTORE {1>10}:RESUME {2>20}:RETURN {1>10}:RUN {2>20}'],
  ['gwbasic', '{0>10} ON ERROR GOTO 0:RESUME 0:GO TO {0>10} / {2>20} ON ERROR GOTO {2>20}:ON KEY(2) GOSUB {2>20}'],
  ['gwbasic', '{1>10}IFA=1THEN{2>20}ELSEONAGOSUB{1>10},,{2>20} / {2>20}DATA GOTO 1:PRINT"GOTO 1"\'GOTO 1'],
  ['gwbasic', '{1>10} SHELL "X":CALL P(2):IF USR(1) THEN{1>10} / {2>20} ON VARPTR(A) GOTO {1>10},{2>20}'],
  ['gwbasic', '{1>10} IF ERL={1>10} OR ERL<>{5>20} OR {5>20}=ERL OR ERL=0 OR ERL=65535 THEN PRINT ERL / {5>20} END'],
  ['gwbasic', '{1>10} IF ERL<{3>20} OR ERL<={3>10} OR {3>20}>ERL OR ERL>={9>21} OR ERL>99 THEN END / {5>20} END'],
  ['gwbasic', '{1>10} LIST {1>10}-{4>10}:DELETE -{5>20}:EDIT {5>20}:LLIST {2>20}-:LIST . / {5>20} END'],
  ['gwbasic', '{2>20} GOTO 9 / {1>10} GOTO {2>20} / {3>30} END / {2>20} END / {3>30}'],
];

for (const [dialect, sample] of FOLLOWED)
  test(`${dialect}: ${sample}`, (t) =>
    t.deepEqual(renumbered(before(sample), { dialect }), { bytes: Buffer.from(after(sample)), said: '' }));

const WARNED = [
  ['gwbasic', '{1>10} IF ERL-1=0 THEN {1>10}', /^warning: Line 1 uses ERL/],
  ['gwbasic', '{1>10} L=ERL:IF L=1 THEN END', /^warning: Line 1 uses ERL/],
  ['gwbasic', '{1>10} IF ERL=1*2 THEN END', /^warning: Line 1 uses ERL/],
  ['gwbasic', '{0>10} IF ERL=0 THEN END', /^warning: Line 0 uses ERL/],
  ['gwbasic', '{1>10} IF ERL=10 THEN END', /^warning: Line 1 refers to line 10.*now names the new line 10/],
  ['gwbasic', '{1>10} CHAIN MID$(A$,1),1', /^warning: Line 1 chains to a line/],
  ['gwbasic', '{1>10} CHAIN MERGE "A",,ALL,DELETE {1>10}-{2>20} / {2>20} END', /^warning: The lines that MERGE[^\n]*$/],
  [
    'beysik',
    "{1>10} FETCH {2>20},{4>20} 'B',{5>30} / {3>20} FETCH 'B',7 / {5>30} STOP",
    /^warning: The lines that FETCH/,
  ],
  ['bas', '{1>10} list 1+1', /^warning: Line 1 computes the lines to list/],
];

for (const [dialect, sample, warning] of WARNED)
  test(`${dialect ?? 'unnamed'} warns of ${sample}`, (t) => {
    const { bytes, said } = renumbered(before(sample), { dialect });
    t.is(bytes?.toString(), after(sample));
    t.regex(said, warning);
  });

const filled = (start, length) => start.padEnd(length, 'X');

const REFUSED = [
  [{ dialect: 'multics' }, '1 print / 2 goto 3', /^error: Line 2 refers to line 3, which does not exist/],
  [{ dialect: 'multics' }, '1 goto 3 / 2 end / 1 sub "s" / 3 subend', /^error: Line 1 refers to line 3/],
  [{ dialect: 'multics' }, '1 print / 2 let x = (', /^error: Line 2 does not parse: Expression required/],
  [{ dialect: 'beysik' }, '1 PRINT 1 / RENUMBER / RUN 10', /^error: This file renumbers its lines/],
  [{ dialect: 'gwbasic' }, '1 GOTO 2 / 2 END / 2', /^error: Line 1 refers to line 2/],
  [{ dialect: 'gwbasic' }, '1 END / 2 GOTP 1', /^error: Line 2 does not parse.*did you mean GOTO/],
  [{ dialect: 'bas' }, '1 x = 2 / 2 goto x', /^error: Line 2 has a computed jump/],
  [{ dialect: 'bas' }, '1 sin = 2 / 2 print sin(1)', /^error: Line 2 has a computed call/],
  [{ dialect: 'bas', start: 0 }, '1 print 1', /^error: Line 1 would become 0.*start at 1 or more/],
  [{ dialect: 'gwbasic', start: 0 }, '1 ON ERROR GOTO 1', /^error: Line 1 would become 0/],
  [
    { dialect: 'gwbasic', start: 65_520 },
    '1 END / 2 END / 3 END',
    /^error: Line 2 would become 65530.*step of up to 4 /,
  ],
  [{ dialect: 'gwbasic', start: 65_529 }, '1 END / 2 END / 3 END', /a step of 1 would fit from 65527 or less/],
  [
    { dialect: 'gwbasic' },
    `${filled('1 REM ', 255)} / 2 END`,
    /^error: Line 1 would become longer.*from 1, a step of 5/,
  ],
  [{ dialect: 'ecma55', strict: true, step: 9990 }, '1 STOP / 2 END', /the highest number is 9999/],
  [{ dialect: 'ecma55', strict: true }, `${filled('1 REM ', 72)} / 2 END`, /^error: Line 1 would become longer/],
  [{ file: 'p.basic' }, 'print "a" / goto 1', /^error: No line number/],
];

for (const [choices, sample, error] of REFUSED)
  test(`${JSON.stringify(choices)} refuses ${sample.slice(0, 50)}`, (t) => {
    const { bytes, said } = renumbered(before(sample), choices);
    t.is(bytes, undefined);
    t.regex(said, error);
  });

test('a line may grow to the very limit, and a number reach it', (t) => {
  t.is(renumbered(filled('1 REM ', 251), { dialect: 'gwbasic', start: 65_529 }).bytes.length, 255);
  t.is(renumbered(`${filled('1 REM ', 71)}\n2 END`, { dialect: 'ecma55', strict: true }).said, '');
});

test('renumbering from a line on leaves those before it, and cannot pass them', (t) => {
  const { draft } = analyzeSource({ file: 'p', contents: '1 GOTO 3\n2 GOTO 9\n3 GOTO 1' }, { dialect: 'gwbasic' });
  const options = { start: 100, step: 5, from: 2, missingLines: 'warning' };
  const { numbers, edits, diagnostics } = renumber(draft.outline(), options);
  t.deepEqual(Object.fromEntries(numbers), { 1: 1, 2: 100, 3: 105 });
  t.deepEqual(
    applyEdits(draft.lines, edits).map(({ text }) => text),
    ['1 GOTO 105', '100 GOTO 9', '105 GOTO 1'],
  );
  t.like(diagnostics, [{ severity: 'warning', code: 'undefined-line' }]);
  t.like(renumber(draft.outline(), { ...options, start: 1 }).diagnostics[0], { code: 'numbers-do-not-fit' });
});

const utf16 = (text) => Buffer.from(text, 'utf16le');
const narrow = (text) => Buffer.from(text, 'latin1');
const TEXT = '{1>10} PRINT "é 1"; 2\n\n\f\t{2>20} IF A = 1 THEN {1>10}';

const SAVED = [
  ['CR LF', TEXT, (text) => `${text}\n`.replaceAll('\n', '\r\n')],
  ['CR', TEXT, (text) => text.replaceAll('\n', '\r')],
  ['a byte-order mark and #!', TEXT, (text) => `\ufeff#!/opt/2/basjit run\n${text}`],
  ['curly quotes', TEXT, (text) => text.replace('"é 1"', '“😀 1”').replace('IF ', 'IF\u00a0')],
  ['one byte a character, and padding', TEXT, (text) => narrow(`${text}\r\n\x1a\0\0`)],
  ['Windows quotes', TEXT, (text) => narrow(text.replace('"é 1"', '\x93é 1\x94'))],
  ['UTF-16', TEXT, (text) => utf16(`\ufeff#!/2\n${text.replace('é', '\u3131')}`)],
  ['UTF-16 with its high bytes first, and no mark', TEXT, (text) => utf16(text.replace('é', '\u3131')).swap16()],
];

for (const [form, sample, save] of SAVED)
  test(`no other byte changes in a file with ${form}`, (t) => {
    for (const dialect of ['multics', 'ecma55', 'beysik', 'gwbasic'])
      t.deepEqual(renumbered(save(before(sample)), { dialect }).bytes, Buffer.from(save(after(sample))), dialect);
  });

test('nor in one that GW-BASIC saved as text, with continued lines and leftovers', (t) => {
  const sample = '{1>10} PRINT "\xc9\xcd\x1b1":\n\r\n\r GOTO {2>20}\r\n{2>20} END\r\n\x1a3 GOTO 1';
  t.deepEqual(renumbered(narrow(before(sample)), {}).bytes, narrow(after(sample)));
});

const [IF, THEN, GOTO, ERL, EQUALS, PRINT] = [0x8b, 0xcd, 0x89, 0xd4, 0xe7, 0x91];
const line = (number) => [0x0e, number & 255, number >> 8];

for (const [form, save] of Object.entries({ tokenized: (file) => file, protected: protect })) {
  test(`a ${form} file stays so, and only its numbers change`, (t) => {
    const program = (first, second) =>
      save(
        tokenized(
          [first, PRINT, 0x12, ':', GOTO, ' ', line(second)],
          [second, IF, ERL, EQUALS, line(first), THEN, line(first)],
        ),
      );
    t.deepEqual(renumbered(program(1, 2), { start: 300 }), { bytes: Buffer.from(program(300, 310)), said: '' });
  });

  test(`in a ${form} file a short constant makes room for a line number, and later lines move`, (t) => {
    const program = (first, compared) =>
      tokenized([first, IF, compared, EQUALS, ERL, THEN, PRINT], [first + 10, PRINT]);
    const wanted = program(300, line(300));
    // Each line starts with the address of the next.
    for (const at of [1, 14]) wanted[at] += 2;
    t.deepEqual(renumbered(save(program(1, 0x12)), { start: 300 }).bytes, Buffer.from(save(wanted)));
  });
}
