import test from 'ava';
import { Graph } from '../../ir/dominators.js';
import { Loops } from '../../ir/loops.js';
import { verify } from '../../ir/verify.js';
import { converse } from '../../live/testing/converse.js';
import { PASSES } from '../pipeline.js';

/** For each loop of a session's program, outermost first and without fallbacks, whether it still has its own poll. */
function pollsAfter(dialect, lines) {
  const pass = PASSES['lift-polls'];
  let found;
  PASSES['lift-polls'] = (func) => {
    const changed = pass(func);
    verify(func);
    const loops = new Loops(new Graph(func));
    const hasPoll = (loop) =>
      [...loop.blocks].some(
        (block) => loops.of(block) === loop && block.instructions.some(({ routine }) => routine === 'pollInterrupt'),
      );
    found = loops.all.filter(({ header }) => !header.isFallback).map(hasPoll);
    return changed;
  };
  try {
    const program = ['DIM A(900),C(900,900)', 'INPUT N,M', ...lines].map((line, at) => `${at} ${line}`);
    converse(dialect, [...program, 'RUN'], { replies: [] });
  } finally {
    PASSES['lift-polls'] = pass;
  }
  return found;
}

const nest = (statement) => ['FOR I=1 TO N', 'FOR J=1 TO N', statement, 'NEXT J', 'NEXT I'];

const LOOPS = {
  'a walk through an array loses its poll': [['FOR I=1 TO N', 'A(I)=I', 'NEXT I'], [false]],
  'a nest that walks through a matrix loses its polls': [nest('C(I,J)=I'), [false, false]],
  'a nest that goes over a vector again and again keeps the outer poll': [nest('A(I+J)=I'), [true, false]],
  'a loop that walks only in some iterations keeps its poll': [
    ['FOR I=1 TO N', 'IF I>M THEN 5', 'A(I)=1', 'NEXT I'],
    [true],
  ],
  'a loop whose step may be 0 keeps its poll': [['FOR I=1 TO N STEP M', 'A(I)=1', 'NEXT I'], [true]],
  'a loop that prints keeps its poll': [['FOR I=1 TO N', 'PRINT A(I)', 'NEXT I'], [true]],
  'a loop that may count to a billion keeps its poll': [['FOR I=1 TO N', 'S=S+1/I', 'NEXT I'], [true]],
};

for (const dialect of ['multics', 'gwbasic'])
  for (const [name, [lines, expected]] of Object.entries(LOOPS))
    test(`${dialect}: ${name}`, (t) => t.deepEqual(pollsAfter(dialect, lines), expected));

test('a poll stays if an endless loop around it has no other', (t) => {
  const shared = ['GOTO 5', 'I%=I%+1: A(I%)=1', 'IF I%<900 THEN 3', 'I%=0: GOTO 3'];
  t.deepEqual(pollsAfter('gwbasic', shared), [false, true]);
  t.deepEqual(pollsAfter('gwbasic', shared.with(3, 'I%=0: GOTO 2').with(0, 'I%=0')), [true, false]);
});

test('a walk that works on strings keeps its poll', (t) => {
  const walk = ['INPUT A$', 'FOR I=1 TO N', 'A(I)=POS(A$,"ab",I)', 'NEXT I'];
  t.deepEqual(pollsAfter('multics', walk), [true]);
});

const LEFT_EARLY = ['5010 FOR J=1 TO 50', '5020 A(J)=1', '5030 IF J>=N THEN 100', '5040 NEXT J'];
const FAILED_SPECULATION = [
  '4020 X=INT(1E17+C)',
  '4100 FOR P=1 TO M',
  '4110 FOR Q=1 TO M',
  '4120 X=MOD(X*31+P+Q,1009)',
];

/** The dialect, and the lines that end a long program by going back to its line 100. */
const ROUND_THE_PARTS = {
  'a loop that shares its header': ['gwbasic', '100 J%=J%+1: A(J%)=1: IF J%<50 THEN 100', '5000 J%=0: GOTO 100'],
  'an inner loop that is left early': ['multics', '5000 FOR L=1 TO N', ...LEFT_EARLY, '5050 NEXT L'],
  'the deoptimization target': ['multics', ...FAILED_SPECULATION, '4130 NEXT Q', '4140 NEXT P', ...LEFT_EARLY],
};

for (const [name, [dialect, ...lines]] of Object.entries(ROUND_THE_PARTS))
  test(`Ctrl-C is heard round the parts of a long program, with the only poll in ${name}`, (t) => {
    const start = ['10 DIM A(100),B(100)', '15 N=7', '16 X=1', '17 READ M', '18 DATA 0'];
    const filler = Array.from({ length: 900 }, (_, at) => `${100 + at} B(K)=B(K+1)*.5+B(${at % 90})`);
    const end = ['4000 C=C+1', '4010 IF C>100000 THEN 6000', '6000 PRINT "ended"', '6010 END'];
    const { output } = converse(dialect, [...start, ...filler, ...lines, ...end, 'RUN'], { takeInterrupt: () => true });
    t.regex(output, /Break in/);
  });

test('the iterations of a loop without a poll count towards the next poll', (t) => {
  let looks = 0;
  const lines = [
    '10 DIM A(50000)',
    '20 FOR K=1 TO 9',
    '30 FOR I=1 TO 50000',
    '40 A(I)=K',
    '50 NEXT I',
    '55 IF RND<0 THEN 55',
    '60 NEXT K',
  ];
  converse('multics', [...lines, 'RUN'], { takeInterrupt: () => void looks++ });
  t.is(looks, 9);
});

/** Each would go on for minutes. GW-BASIC skips the last, since a single cannot count that far. */
const LONG_NESTS = {
  'rows that are all one': ['FOR I=1 TO N', 'FOR J=1 TO N', 'A(I*K+J)=A(I*K+J)+1', 'NEXT J', 'NEXT I'],
  'rows that overlap': ['FOR I=1 TO N', 'FOR J=1 TO N', 'A(I*8+J)=A(I*8+J)+1', 'NEXT J', 'NEXT I'],
  'a short loop in a long walk': ['FOR I=1 TO 9*N', 'FOR J=1 TO 1000', 'A(I)=SIN(A(I)+J)', 'NEXT J', 'NEXT I'],
  'a stride of 0': ['FOR I=1 TO L', 'A(I*K)=SIN(A(I*K))', 'NEXT I'],
};

for (const dialect of ['multics', 'gwbasic'])
  for (const [name, lines] of Object.entries(LONG_NESTS).slice(0, dialect === 'gwbasic' ? -1 : undefined))
    test(`${dialect}: Ctrl-C is heard in ${name}`, (t) => {
      const program = ['DIM A(4000000)', 'INPUT N,K,L', ...lines, 'PRINT "ended"'].map((line, at) => `${at} ${line}`);
      const { output } = converse(dialect, [...program, 'RUN', 'PRINT "at";I'], {
        replies: ['400000,0,1000000000'],
        takeInterrupt: () => true,
      });
      t.false(output.includes('ended'));
      t.true(Number(/at *(\d+)/.exec(output)[1]) < 400_000);
    });
