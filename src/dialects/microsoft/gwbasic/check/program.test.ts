import test from 'ava';
import { analyzeSource } from '../../../../driver/analyze.js';

/** `/` stands for the end of a line. */
const check = (source) =>
  analyzeSource({ file: 'p', contents: source.replaceAll(' / ', '\n') }, { dialect: 'gwbasic' }).analysis.program;

const STACKED = [
  ['nested loops', '10 FOR I=1 TO N: WHILE X: FOR J=1 TO N: NEXT: WEND: NEXT', []],
  [
    'a loop that is left by GOTO or RETURN',
    '10 FOR I=1 TO N: GOSUB 30: IF X THEN 10 / 20 NEXT: END / 30 FOR J=1 TO N: IF X THEN RETURN / 40 NEXT: RETURN',
    [],
  ],
  ['a loop that is left and come back to', '10 FOR I=1 TO N: GOTO 30 / 20 NEXT: END / 30 GOTO 20', []],
  ['an error that resumes in a loop', '10 ON ERROR GOTO 30: FOR I=1 TO N / 20 NEXT: END / 30 RESUME 20', []],
  ['recursion with constant bounds', '10 FOR I=1 TO 8: IF X THEN GOSUB 10 / 20 NEXT: RETURN', []],
  ['recursion with a limit of its own', '10 FOR I=1 TO N: IF X THEN GOSUB 10 / 20 NEXT: RETURN', [10]],
  [
    'a jump into a loop, and the loop around it',
    '10 FOR I=1 TO N: IF X THEN 30 / 20 FOR J=1 TO N / 30 NEXT J / 40 FOR K=1 TO N: NEXT K,I',
    [10, 20],
  ],
  ['a second NEXT', '10 FOR I=1 TO N: IF X THEN NEXT I / 20 NEXT I / 30 FOR J=1 TO N: NEXT', [10]],
];
for (const [name, source, lines] of STACKED) {
  test(`${name}: ${lines.length > 0 ? 'stacked' : 'static'}`, (t) => {
    const { stackedLoops, listing } = check(source);
    t.deepEqual([...stackedLoops].map((index) => listing.statements[index].line).sort(), lines);
  });
}

/** The types that the letter A may have at the start of a line. */
function typesAt(source, line) {
  const { facts, listing } = check(source);
  return facts
    .tablesAt(listing.indexOf({ line }))
    .map(([type]) => type)
    .sort()
    .join('');
}

test('a name has two meanings only where they really meet', (t) => {
  const source = '10 GOSUB 40: DEFINT A: GOSUB 40 / 20 A=1: END / 40 RETURN';
  t.deepEqual([typesAt(source, 20), typesAt(source, 40)], ['%', '!%']);
  t.is(typesAt('10 GOSUB 30 / 20 END / 30 DEFDBL A: RETURN', 20), '#');
  t.is(typesAt('10 ON ERROR GOTO 30: DEFINT A / 20 END / 30 RESUME NEXT', 20), '%');
  t.is(typesAt('10 ON ERROR GOTO 30: X=1/Y / 20 END / 30 DEFSTR A: RESUME NEXT', 20), '!$');
});

test('a handler is in force only between the statements that set and end it', (t) => {
  const { facts, listing } = check(
    '10 GOSUB 40 / 20 X=1: END / 40 ON ERROR GOTO 70 / 50 X=2: ON ERROR GOTO 0: RETURN / 70 RESUME NEXT',
  );
  t.deepEqual(
    [10, 20, 50].map((line) => facts.trappingAt(listing.indexOf({ line }))),
    ['never', 'never', 'always'],
  );
});
