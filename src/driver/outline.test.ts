/** What each dialect's outline says of small programs. ` / ` stands for the end of a line. */
import test from 'ava';
import { allCases } from '../../conformance/testing/cases.js';
import { analyzeSource } from './analyze.js';

const outlineOf = (dialect, text) =>
  analyzeSource({ file: 'p', contents: text.replaceAll(' / ', '\n') }, { dialect, lints: true }).draft.outline();
const textOf = ({ source, at, end }) => source.text.slice(at, end);

const SIGNS = { declaration: '+', assignment: '=', use: '' };

/** Each name, after the number of the thing that it stands for, with + if it is declared and = if it is assigned. */
function namesIn(dialect, text) {
  const { names } = outlineOf(dialect, text);
  const keys = [...new Set(names.map(({ key }) => key))];
  return names.map((name) => `${keys.indexOf(name.key) + 1}:${textOf(name)}${SIGNS[name.role]}`).join(' ');
}

const NAMES = [
  ['multics', '10 dim a(3) / 20 let A = a(1) + a 1', '1:a+ 2:A= 1:a 3:a 1'],
  ['multics', '10 def fna(x) = x + y \\ x = fna(y)', '1:fna+ 2:x+ 2:x 3:y 4:x= 1:fna 3:y'],
  [
    'multics',
    '10 def fnb(x) t / 20 t = x + u / 30 fnb = t / 40 fnend / 50 print t; u',
    '1:fnb+ 2:x+ 3:t+ 3:t= 2:x 4:u 1:fnb= 3:t 5:t 4:u',
  ],
  [
    'multics',
    '10 call "s": x, v() / 20 end / 10 sub "s": x, v() / 20 x = v(1) + y / 30 subend',
    '1:s 2:x 3:v 1:s+ 4:x+ 5:v+ 4:x= 5:v 6:y',
  ],
  [
    'multics',
    '10 dim a(2), b(2) / 20 mat a = b / 30 mat a = a * b / 40 print a',
    '1:a+ 2:b+ 1:a= 2:b 3:a= 1:a 2:b 3:a',
  ],
  ['multics', '10 mat read m / 20 input n, m(n) / 30 change "a" to m', '1:m= 2:n= 1:m= 2:n 1:m='],
  ['ecma55', '10 LET X = Y + ( / 20 FOR Y = 1 TO X / 30 NEXT Y', '1:X 2:Y 2:Y= 1:X 2:Y'],
  ['beysik', '10 X = 1 / PRINT X / RUN', '1:X= 1:X'],
  ['bas', '10 total = tota[1] + sin(x) /   20 for x = 1 totally print x', '1:total= 2:tota 3:x 3:x= 1:totally 3:x'],
  ['gwbasic', '10 A=A!+A%+A(1)+A![2]+A$', '1:A= 1:A! 2:A% 3:A 3:A! 4:A$'],
  ['gwbasic', '10 A=1:DEFINT A-C:A=A%+A!', '1:A= 2:A= 2:A% 1:A!'],
  ['gwbasic', '10 DEF FNA(X)=X+A:X=FN A(X!)', '1:FNA+ 2:X+ 2:X 3:A 4:X= 1:FN A 4:X!'],
  ['gwbasic', '10 COMMON B(),B:DIM B(2):ERASE B:INPUT B:NEXT B', '1:B+ 2:B+ 1:B+ 1:B 2:B= 2:B'],
  ['gwbasic', '10 OPEN F$ FOR OUTPUT AS N:LINE(0,B)-(1,1),,B:CALL P(N)', '1:F$ 2:N 3:B 4:P 2:N'],
];

for (const [dialect, text, expected] of NAMES)
  test(`names in ${dialect}: ${text}`, (t) => t.is(namesIn(dialect, text), expected));

const WORDS = [
  ['multics', "10 fori=1tonstep2 ' up", "for:k 1:n to:k step:k 2:n ' up:r"],
  ['multics', '10 print tab(3); "a" \\ rem done ', 'print:k tab:b 3:n "a":s rem done:r'],
  ['ecma55', '10 DATA 1.5, A B', 'DATA:k 1.5:n A B:s'],
  ['beysik', "10 MAT A=INV(B) / SAVE 'X'", "MAT:k INV:b SAVE:k 'X':s"],
  ['bas', '  10 print "a" sqr(2) / 20 comment: 3', 'print:k "a":s sqr:b 2:n comment: 3:r'],
  ['gwbasic', "10 FORI=1TON:?TAB(I)'up", "FOR:k 1:n TO:k ?:k TAB:b 'up:r"],
  ['gwbasic', '10 FORI=1TON:X=(', 'FOR:k 1:n TO:k'],
  ['gwbasic', '10 DATA -1, a b ,"c":OPTION BASE 1:REM x', 'DATA:k -1:n a b:s "c":s OPTION:k BASE:k 1:n REM x:r'],
];

for (const [dialect, text, expected] of WORDS)
  test(`words in ${dialect}: ${text}`, (t) => {
    const { words } = outlineOf(dialect, text);
    t.is(words.map((word) => `${textOf(word)}:${word.kind[0]}`).join(' '), expected);
  });

const REFERENCES = [
  ['multics', '10 on x gosub 20, 3 0 / 20 if x = 1 then 10 else', '20:call 30:call 10:jump'],
  ['beysik', "10 RESTORE 10 / 20 FETCH 5,15 'B',20 / RUN 20 / LIST 10", '5:from 15:upTo 20:jump 20:jump 10:equal'],
  ['bas', '10 if 20(10) goto 10 / 20 goto 10 + / list 1 99', '20:call 10:jump 10:jump 1:from 99:upTo'],
  ['gwbasic', '10 IF USR(1) THEN 20 ELSE RESTORE 30:ON X GOSUB 1,,2', '20:jump 30:mention 1:call 2:call'],
  ['gwbasic', '10 ON ERROR GOTO 0:RESUME 0:ON KEY(1) GOSUB 0:GOTO 0', '0:jump'],
  ['gwbasic', '10 IF ERL<5 OR 6<ERL OR ERL><7 OR ERL=8+1 THEN LIST -9', '5:from 6:upTo 7:equal 9:upTo'],
];

for (const [dialect, text, expected] of REFERENCES)
  test(`references in ${dialect}: ${text}`, (t) => {
    const { references } = outlineOf(dialect, text);
    t.is(references.map(({ line, role, picks }) => `${line}:${picks ?? role}`).join(' '), expected);
  });

const ROUTINES = [
  [
    'gwbasic',
    "1 GOSUB 5:GOSUB 9 / 2 REM **** / 3 REM * Draw it * / 4 REM **** / 5 IF A THEN 7 / 6 RETURN / 7 RETURN / 8 END / 9 RETURN 'idle",
    [
      ['Subroutine 5', 'Draw it', 5, 7],
      ['Subroutine 9', 'idle', 9, 9],
    ],
  ],
  [
    'multics',
    '1 rem Twice / 2 def fna(x) / 3 fna = 2 * x / 4 fnend / 5 end / 6 sub "s" / 7 subend / 8 rem',
    [
      ['fna', 'Twice', 2, 4],
      ['s', undefined, 6, 7],
    ],
  ],
  ['bas', '1 print 3(1) / 2 done / 3 comment square / 4 return arg(1)^2', [['Function 3', 'square', 3, 4]]],
];

for (const [dialect, text, expected] of ROUTINES)
  test(`routines in ${dialect}`, (t) => {
    const { routines } = outlineOf(dialect, text);
    t.deepEqual(
      routines.map(({ title, remark, source, last }) => [title, remark, source.row, last.row]),
      expected,
    );
  });

test('in every conformance case, the pieces lie on the lines of the file, and none overlaps another', (t) => {
  for (const { name, expected, options } of allCases()) {
    const { draft } = analyzeSource({ file: name, contents: expected.source }, options);
    if (!draft) continue;
    const { numbers, references, names, words } = draft.outline();
    const pieces = [numbers, references, names, words]
      .flat()
      .sort((a, b) => a.source.row - b.source.row || a.at - b.at);
    const isMisplaced = ({ source, at, end }, index) =>
      !draft.lines.includes(source) ||
      !(at >= 0 && at < end && end <= source.text.length) ||
      (pieces[index + 1]?.source === source && pieces[index + 1].at < end);
    t.deepEqual(pieces.filter(isMisplaced), [], name);
  }
});
