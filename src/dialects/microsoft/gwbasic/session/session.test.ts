import test from 'ava';
import { assertTranscript, converse } from '../../../../live/testing/converse.js';
import { tokenized } from '../testing/save.js';

const TRANSCRIPTS = {
  'types, arrays and OPTION BASE carry over from line to line': `
    > DEFINT A-C: OPTION BASE 1: DIM B(2,30): A=2.6
    > B(2,30)=7.5: PRINT A;B(2,30);A!
     3  8  0
    > PRINT B(0,1)
    Subscript out of range
    > PRINT B(1)
    Subscript out of range
    > DIM B(5)
    Duplicate Definition
    > ERASE B: DIM B(5): B(5)=1: C$(3)="X"
    > DEFSTR A: A="S": PRINT A;A%;B(5);C$(3)
    S 3  1 X
    > CLEAR: PRINT A;B%(5);C$(3);"."
     0  0 .`,

  'a DEFINT that is typed changes what the rest of the program means': `
    > 10 X=1.5: DEF FNA(P)=P+X: STOP
    > 20 X=2.7: PRINT X;X!;FNA(1)
    > RUN
    Break in 10
    > DEFINT X
    > CONT
     3  1.5  4`,

  'a change to the program clears the variables, and ends a stopped run': `
    > 10 DEFSTR A: A="X": STOP: PRINT A
    > RUN
    Break in 10
    > 20 REM
    > PRINT A
     0
    > CONT
    Can't continue…`,

  'CONT may lead to a second NEXT': `
    > 10 FOR I=1 TO 2: STOP: GOTO 30
    > 20 NEXT I: END
    > 30 PRINT I: NEXT I
    > RUN
    Break in 10
    > CONT
     1
    Break in 10
    > CONT
     2`,

  'END closes the files, and CONT goes on after it': `
    > 10 OPEN "O",1,"F": END: PRINT #1,2
    > RUN
    > CONT
    Bad file number in 10`,

  'a handler stays in force, and can be left with RESUME after a STOP': `
    > 10 ON ERROR GOTO 50
    > 20 PRINT 1/Y: PRINT LOG(-1): PRINT "ON"
    > 30 END
    > 50 PRINT ERR;ERL: STOP
    > 60 IF ERR=11 THEN RESUME ELSE RESUME NEXT
    > RUN
     11  20
    Break in 50
    > Y=4: PRINT ERL: ERROR 13
     20
    Type mismatch
    > CONT
     .25
     5  20
    Break in 50
    > CONT
    ON`,

  'CLEAR and a change to the program each end the handler': `
    > 10 ON ERROR GOTO 30: STOP
    > 20 ERROR 5
    > 30 PRINT "TRAPPED"
    > RUN
    Break in 10
    > CLEAR
    > CONT
    Illegal function call in 20
    > RUN
    Break in 10
    > 10 REM
    > GOTO 20
    Illegal function call in 20`,

  'a loop that only the stack knows, and RETURN to a line, go on after a STOP': `
    > 10 FOR I=1 TO 2: GOSUB 40
    > 20 IF I=1 THEN NEXT I
    > 30 NEXT I: PRINT "DONE": END
    > 40 STOP: PRINT I: IF I=1 THEN RETURN ELSE RETURN 30
    > RUN
    Break in 40
    > CONT
     1
    Break in 40
    > CONT
     2
    DONE`,

  'a GOTO into a loop that is not active finds no FOR': `
    > 10 FOR I=1 TO N
    > 20 PRINT "IN": NEXT
    > GOTO 20
    IN
    NEXT without FOR in 20`,

  'a direct line may loop, call the program, and be interrupted': `
    > 10 S=S+I: RETURN
    > FOR I=1 TO 4: GOSUB 10: NEXT: PRINT S
     10
    > WHILE 1: WEND ^C
    Break
    > DEF FNA(X)=X
    Illegal direct
    > ON TIMER(1) GOSUB 10
    Illegal direct
    > PRNT 1
    Syntax error`,

  'a WINDOW that is typed holds for the program': `
    > 10 PSET (1,1),2: WINDOW: PRINT POINT(319,0)
    > SCREEN 1: WINDOW (0,0)-(1,1)
    > GOTO 10
     2`,

  'commands work among other statements, and in the program': `
    > 10 SAVE "SELF",A: PRINT "SAVED": LIST 20: PRINT "NEVER"
    > 20 NEW
    > RUN
    SAVED
    20 NEW
    > SAVE "COPY": GOTO 20
    > LIST
    > IF 1 THEN LOAD "COPY"
    > LIST 20
    20 NEW`,

  'a faulty line is stored with a warning': `
    > 10 PRNT 1
    warning: Syntax error: this is no statement
      10 PRNT 1
         ^^^^
      hint: did you mean PRINT?
    > RUN
    Syntax error in 10
    > 70000 END
    error: Syntax error: line numbers end at 65529
      70000 END
      ^^^^^`,
};

for (const [name, transcript] of Object.entries(TRANSCRIPTS))
  test(name, (t) => void assertTranscript(t, 'gwbasic', transcript));

test('a file stays open through an error, with what has been written on the disk', (t) => {
  let atBreak;
  const { texts } = converse('gwbasic', function* (seen) {
    yield* ['10 OPEN "O",1,"F": PRINT #1,"A"', '20 PRINT #1,SQR(Z-1): CLOSE', 'RUN'];
    atBreak = Buffer.from(seen.files.get('F')).toString();
    yield* ['Z=10', 'CONT'];
  });
  t.deepEqual([atBreak, texts.F], ['A\r\n', 'A\r\n 3 \r\n\x1a']);
});

test('what CHAIN passes is taken up once, however often a line is typed', (t) => {
  const transcript = `
    > 10 Y=5: N=9: DIM A(3),B(3): A(1)=7: CHAIN "NEXT",,ALL
    > RUN
    > PRINT Y
     5
    > PRINT Y
     5
    > Y=Y+1: PRINT Y
     6
    > Y=Y+1: PRINT Y
     7
    > PRINT A(1,1)
    Subscript out of range
    > PRINT A(1)
     7
    > ERASE B: DIM B(2,2): PRINT B(2,2)
     0
    > PLAY "O=N;"
    Illegal function call`;
  assertTranscript(t, 'gwbasic', transcript, { files: { 'NEXT.BAS': '10 REM' } });
});

test('CHAIN makes the next program the stored one, and each variable that it passes can be seen', (t) => {
  const transcript = `
    > 10 COMMON A,B$,C(): DIM C(20): A=1: B$="B": C(20)=3: D=4: CHAIN "NEXT",20
    > RUN
    Break in 20
    > PRINT B$;D
    B 0
    > A=A+1: CONT
     2  3
    > LIST 10
    10 REM NEXT`;
  assertTranscript(t, 'gwbasic', transcript, { files: { 'NEXT.BAS': '10 REM NEXT\n20 STOP: PRINT A;C(20)\n' } });
});

test('LOAD and SAVE follow CHDIR', (t) => {
  const { texts } = converse('gwbasic', ['CHDIR "SUB"', 'LOAD "P"', 'SAVE "Q"'], {
    files: { 'sub/p.bas': '10 END\n' },
  });
  t.is(texts['sub/Q.BAS'], '10 END\n');
});

test('SAVE says so when it turns a tokenized file into text, and only then', (t) => {
  const [PRINT, SEVEN] = [0x91, 0x18];
  const files = { 'P.BAS': tokenized([10, PRINT, ' ', SEVEN]) };
  const transcript = `
    > RUN
     7
    > SAVE "OTHER"
    > SAVE "P"
    "P.BAS" was tokenized, and is now text
    > SAVE "P"`;
  t.is(assertTranscript(t, 'gwbasic', transcript, { files, file: 'P.BAS' }).texts['P.BAS'], '10 PRINT 7\r\n');
});

test('a line that was continued on the screen, or has a control code, is saved so that it means the same', (t) => {
  const text = '10 PRINT 1:\n\rPRINT 2\r\n20 PRINT ASC("\x1b")\r\n';
  const { texts, stdout } = converse('gwbasic', ['SAVE "Q"', 'RUN "Q"'], { files: { P: text }, file: 'P' });
  t.deepEqual([texts['Q.BAS'], stdout], ['10 PRINT 1: PRINT 2\n20 PRINT ASC("←")\n', ' 1 \n 2 \n 27 \n']);
});

test('RENUM keeps an empty line of a tokenized file, and refuses one that no text can hold', (t) => {
  const [PRINT, GOTO, EQUALS, ONE] = [0x91, 0x89, 0xe7, 0x12];
  const files = { A: tokenized([1, GOTO, [0x0e, 2, 0]], [2], [3, PRINT, ONE]), B: tokenized([1, 'VIEW', EQUALS, ONE]) };
  t.is(converse('gwbasic', ['RENUM', 'RUN'], { files, file: 'A' }).output, ' 1 \n');
  t.regex(
    converse('gwbasic', ['RENUM', 'LIST'], { files, file: 'B' }).output,
    /error: VIEW was a name.*\n1 VIEW=1\n$/s,
  );
});
