import test from 'ava';
import { assertTranscript, converse } from './testing/converse.js';

const EXTENSIONS = { gwbasic: '.BAS', multics: '.basic', ecma55: '.bas' };

const TRANSCRIPTS = {
  'lines are stored in order, replaced, removed and listed': `
    > 30 PRINT 3
    > 10 PRINT 0
    > 20 PRINT 2
    > 10 PRINT 1
    > 40 PRINT 4
    > 50 PRINT 5
    > 20
    > LIST
    10 PRINT 1
    30 PRINT 3
    40 PRINT 4
    50 PRINT 5
    > list 30-40
    30 PRINT 3
    40 PRINT 4
    > LIST -10
    10 PRINT 1
    > DELETE 31-45
    > LIST 30-
    30 PRINT 3
    50 PRINT 5
    > EDIT 50
    50 PRINT 5
    > RUN 30
     3
     5
    > NEW
    > LIST`,

  'a wrong command loses nothing': `
    > 10 PRINT 1
    > 20
    Undefined line number: there is no line 20
    > DELETE
    Syntax error: the command is written DELETE [first][-[last]]
    > DELETE 11-19
    There is no such line to delete
    > RUN 5
    Undefined line number…
    > RENUM 10,,0
    Syntax error: the command is written RENUM [new][,[old][,step]]
    > LOAD "none.txt"
    File not found: "none.txt"
    > SAVE
    The program has no file yet: name one, as in SAVE "name"
    > SAVE "X",P
    A program is saved only as text…
    > CONT
    Can't continue…
    > LIST
    10 PRINT 1`,

  'after STOP, CONT goes on in the subroutine and the loop, with what has been set': `
    > 10 DIM A(20)
    > 20 DEF FNS(X)=X*X+K
    > 30 LET N=3
    > 40 FOR I=1 TO N
    > 50 GOSUB 100
    > 60 NEXT I
    > 70 PRINT I;A(1)+A(2)+A(3);B$
    > 80 GOTO 999
    > 100 READ A(I)
    > 110 IF I<>2 THEN 130
    > 120 STOP
    > 130 RETURN
    > 140 DATA 1,2,4,8
    > 999 END
    > RUN
    Break in 120
    > LET K=A(1)
    > PRINT FNS(I+1)
     10
    > LET A(2)=20
    > LET B$="SET"
    > LET N=100
    > READ Z
    > CONT
     4  29 SET
    > RUN
    Break in 120
    > PRINT K;B$;"."
     0 .`,

  'after an error, CONT starts the statement again': `
    > 10 LET J=99
    > 20 FOR I=1 TO 2
    > 30 LET A(J)=A(J)+I
    > 40 NEXT I
    > 50 PRINT A(J)
    > RUN
    Subscript out of …
    > PRINT A(J)
    Subscript out of …
    > LET J=1
    > CONT
     3`,

  'Ctrl-C stops a loop, and a GOSUB that is typed leaves it to be continued': `
    > 10 LET S=S+1
    > 20 IF F=0 THEN 10
    > 30 PRINT "OUT"
    > 40 GOTO 99
    > 50 LET F=1
    > 60 RETURN
    > 99 END
    > RUN ^C
    Break in …
    > GOSUB 50
    > CONT
    OUT`,

  'RENUM changes the jumps, and keeps a run that has stopped': `
    > 1 FOR I=1 TO 2
    > 2 GOSUB 5
    > 3 NEXT I
    > 4 GOTO 8
    > 5 STOP
    > 6 PRINT I
    > 7 RETURN
    > 8 END
    > RUN
    Break in 5
    > RENUM 100,4,5
    > LIST 2-105
    2 GOSUB 105
    3 NEXT I
    100 GOTO 120
    105 STOP
    > RENUM
    > CONT
     1
    Break in 50
    > CONT
     2`,

  'TRON shows each line that is entered, until TROFF or NEW': `
    > 10 FOR I=1 TO 2
    > 20 GOSUB 50
    > 30 NEXT I
    > 40 GOTO 60
    > 50 RETURN
    > 60 END
    > TRON
    > RUN
    [10][20][50][30][20][50][30][40][60]
    > PRINT I
     3
    > TROFF
    > RUN
    > TRON
    > NEW
    > 10 PRINT 1
    > RUN
     1`,
};

for (const [dialect, extension] of Object.entries(EXTENSIONS)) {
  // A .bas file would otherwise be taken for GW-BASIC.
  const naming = dialect === 'ecma55' ? 'REM basjit: ecma55\n' : '';
  for (const [name, transcript] of Object.entries(TRANSCRIPTS))
    test(`${dialect}: ${name}`, (t) => void assertTranscript(t, dialect, transcript));

  test(`${dialect}: a message about a direct line names no line`, (t) => {
    t.regex(converse(dialect, ['PRINT A(11)']).stderr, /^Subscript out of \w+(:|\n)/);
  });

  test(`${dialect}: SAVE, MERGE, LOAD and RUN of a file`, (t) => {
    const transcript = `
      > 10 PRINT 1
      > 20 PRINT 2
      > SAVE "ONE"
      > merge "more.txt
      > RUN
       1
       4
       5
      > LOAD "one",R
       1
       2
      > 20 PRINT 3
      > SAVE
      > RUN "more.txt"
       4
       5`;
    const { texts } = assertTranscript(t, dialect, transcript, { files: { 'more.txt': '20 PRINT 4\n30 PRINT 5\n' } });
    t.is(texts[`ONE${extension}`], `${naming}10 PRINT 1\n20 PRINT 3\n`);
  });

  test(`${dialect}: a file is loaded and not run, and keeps its first line, its line ends and its faulty lines`, (t) => {
    const files = { 'dir/p': '#!/usr/bin/env basjit\r\n10 PRINT 1\r\n20 PRNT (\r\n' };
    const { stdout, stderr, texts } = converse(dialect, ['5 REM', 'SAVE "p"'], { files, file: 'dir/p' });
    t.is(stdout, '');
    t.regex(stderr, /^dir\/p:3:\d+: /);
    const remark = dialect === 'gwbasic' ? '' : `REM basjit: ${dialect}\r\n`;
    t.deepEqual(texts, { 'dir/p': `#!/usr/bin/env basjit\r\n${remark}5 REM\r\n10 PRINT 1\r\n20 PRNT (\r\n` });
  });

  test(`${dialect}: SAVE leaves alone a data file that has the name without the extension`, (t) => {
    const { texts } = converse(dialect, ['10 END', 'SAVE "SCORES"'], { files: { SCORES: '1,2\n' } });
    t.deepEqual(texts, { SCORES: '1,2\n', [`SCORES${extension}`]: `${naming}10 END\n` });
  });

  test(`${dialect}: what cannot be loaded is told of, and an empty program replaces no file`, (t) => {
    const files = { 'titled.txt': 'A TITLE\n10 PRINT 1\n', 'prose.txt': 'no program\n' };
    const lines = ['SAVE "prose.txt"', 'LOAD "titled.txt"', 'LOAD "prose.txt"', 'LIST'];
    const { stdout, stderr, texts } = converse(dialect, lines, { files });
    t.regex(stderr, /no lines to save.*One line of the file is not in the program.*"prose.txt" has no numbered lines/s);
    t.is(stdout, '10 PRINT 1\n');
    t.deepEqual(texts, files);
  });

  test(`${dialect}: RENUM tells of a jump to a missing line, and refuses a line that it cannot read`, (t) => {
    const { stdout, stderr } = converse(dialect, ['1 GOTO 7', 'RENUM', '11 GOTO )', 'RENUM 100', 'LIST'], {
      quiet: true,
    });
    t.regex(stderr, /warning: Line 1 refers to line 7.*error: .*11/s);
    t.is(stdout, '10 GOTO 7\n11 GOTO )\n');
  });

  test(`${dialect}: memory stays flat over many runs and changes`, (t) => {
    const round = (n) => [`10 DIM A(${900 + n})`, `20 LET B$="${n}"`, 'RUN', `PRINT ${n};B$`];
    const heapAfter = (count) =>
      converse(dialect, Array.from({ length: count }, (_, n) => round(n + 10)).flat()).session.runtime.control.heapTop;
    t.is(heapAfter(12), heapAfter(5));
  });
}
