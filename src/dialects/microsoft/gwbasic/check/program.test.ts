import test from 'ava';
import { analyzeSource } from '../../../../driver/analyze.js';
import { coldStatements, LARGE_PROGRAM } from './cold-statements.js';
import { reentryPoints } from './reentry-points.js';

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

const PADDING = Array.from({ length: LARGE_PROGRAM / 20 }, (_, at) => ` / ${100 + at} ${'END:'.repeat(20)}`).join('');

/** For a large program, the lines that have hot statements, and those at which the main function can be re-entered. */
function hotLines(source) {
  const program = check(source + PADDING);
  const { statements } = program.listing;
  const cold = coldStatements(program.flow, program.subroutines);
  const linesOf = (indices) => [...new Set([...indices].map((index) => statements[index].line))].sort();
  return [linesOf([...statements.keys()].filter((index) => !cold.has(index))), linesOf(reentryPoints(program, cold))];
}

const HOT = [
  ['a menu', '10 INPUT N / 20 FOR I=1 TO N: A(I-1)=I: NEXT / 30 GOTO 10', [], []],
  ['a loop that reads a file', '10 INPUT#1,N / 20 GOTO 10', [10, 20], [10]],
  ['a loop without a bound', '10 X=1 / 20 FOR I=1 TO N: S=S+I: NEXT / 30 X=2', [20], [20]],
  ['a subscript that may be skipped', '10 FOR I=1 TO N: IF I<9 THEN A(I)=1 / 20 NEXT', [10, 20], [10]],
  ['20,000 iterations', '10 FOR I=1 TO 200 / 20 FOR J=1 TO 100: NEXT J,I', [], []],
  ['20,200 iterations', '10 FOR I=1 TO 200 / 20 FOR J=0 TO 100: NEXT J,I', [10, 20], [20]],
  ['a pass over a matrix', '10 DIM A(N,N) / 20 FOR I=1 TO N: FOR J=1 TO N: A(I,J)=1: NEXT J,I', [], []],
  ['the pairs of a vector', '10 DIM A(N) / 20 FOR I=1 TO N: FOR J=1 TO N: S=S+A(I)*A(J): NEXT J,I', [20], [20]],
  ['a subroutine of a hot loop', '10 WHILE X: GOSUB 30: WEND / 20 END / 30 X=0: RETURN', [10, 30], [10]],
  ['many calls', '10 FOR I=1 TO 200: GOSUB 30: NEXT / 20 END / 30 FOR J=1 TO 200: NEXT: RETURN', [30], [30]],
  ['a recursion', '10 GOSUB 20: END / 20 IF X THEN GOSUB 20 / 30 RETURN', [20, 30], [20]],
  [
    'a recursion that may skip its loop',
    '10 GOSUB 20: END / 20 IF X=0 THEN RETURN / 30 IF Y THEN FOR I=1 TO 3: NEXT / 40 GOSUB 20: RETURN',
    [20, 30, 40],
    [20, 30],
  ],
  [
    'a loop with a part elsewhere',
    '10 WHILE X: IF Y THEN 40 / 20 WEND / 30 END / 40 INPUT X: GOTO 20',
    [10, 20, 40],
    [10],
  ],
];
for (const [name, source, hot, entries] of HOT)
  test(`the hot lines of ${name}`, (t) => t.deepEqual(hotLines(source), [hot, entries]));
