import test from 'ava';
import { assertTranscript, converse } from '../../../../live/testing/converse.js';

const TRANSCRIPTS = {
  'a stopped run goes on through changes, even to the line that it stopped at': `
    > 10 for i=1 to n+2\\ gosub 40\\ print i
    > 20 next i
    > 30 goto 99
    > 40 stop
    > 50 return
    > 99 end
    > run
    Break in 40
    > 40
    > 39 rem
    > 10 for i=1 to n+2\\ gosub 45\\ print -i
    > 45 print "new"
    > renum
    > cont
    new
    -1
    new
    -2
    > cont
    Can't continue: the run has ended`,

  'direct lines work while the program is unfinished': `
    > 10 dim a(20)
    > 20 def fnd(x)=2*x
    > 30 for i=1 to 3
    > a(20)=fnd(4)\\ print a(20)
     8
    > goto 30
    error: "for" without "next"
      30 for i=1 to 3
         ^^^^^^^^^^^^
      hint: add "next i" where the loop ends
    > 40 next i
    > print a(20)
     8`,

  'arrays that direct lines make keep their shapes and their bounds': `
    > dim b(2,3)
    > mat b=con
    > mat b=zer(1,2)
    > b(1,2)=5
    > mat print b;

     0  5
    > print b(2,1)
    Subscript out of bounds…
    > dim b(30)
    The array "b" has a new shape, and starts empty
    > print b(30)
     0`,

  'an array that is declared anew keeps its elements, and the bounds that MAT has given it': `
    > 10 dim a$(2,2), v(2)
    > 20 mat v=con(1)
    > 30 for i=1 to 3\\ a$(i,i)=str$(i)\\ next i
    > 40 print a$(1,1);a$(2,2);a$(3,3);a$(1,2);"."
    > 50 mat print v;
    > run
    Subscript out of bounds in 30…
    > 10 dim a$(3,4), v(9)
    > cont
     1 2 3.

     1`,

  'a program sees the bounds that a direct line has given its array': `
    > 10 dim a(3)
    > 20 stop
    > 30 mat print a;
    > run
    Break in 20
    > mat a=con(2)
    > cont

     1  1`,

  'a loop that is typed leaves the limit of a stopped one alone': `
    > 10 n=2\\ for i=1 to n\\ stop\\ print i\\ next i
    > run
    Break in 10
    > for i=1 to 5\\ next i\\ i=2
    > cont
     2`,

  'Ctrl-C pauses a subprogram, whose arguments can be set': `
    > 10 call "wait": f
    > 20 print f
    > 30 end
    > 100 sub "wait": x
    > 110 n=n+1
    > 120 if x=0 then 110
    > 130 x=x+sgn(n)
    > 140 subend
    > run ^C
    Break in 120 of subprogram "wait"
    > print a(11)
    Subscript out of bounds…
    > f=4
    > cont
     5
    > run ^C
    Break in 120 of subprogram "wait"
    > 130 rem
    > cont
    Can't continue: the call that was waiting has been given up
    > g=2\\ call "wait": g\\ print g
     2`,

  'STOP pauses a function, unless the bounds that it knows change': `
    > 10 dim a(3)
    > 20 def fnf(x)
    > 30 stop
    > 40 fnf=x+g+a(3)
    > 50 fnend
    > 60 print fnf(1)
    > run
    Break in 30
    > g=40\\ mat a=con(2)
    > cont
    Can't continue: the bounds of "a" have changed while a call is waiting
    > mat a=con(3)
    > cont
     42`,

  'an error in a function of several lines cannot be continued from': `
    > 10 def fnf(x)
    > 20 fnf=a(x)
    > 30 fnend
    > 40 print fnf(11-k)
    > run
    Subscript out of bounds in 20…
    > k=1
    > cont
    Can't continue: the run ended inside a call; GOTO 40 makes it again
    > goto 40
     0`,

  'a declaration that is not of an array needs a number, and a typo gets a hint': `
    > data 1
    error: This statement is not allowed in direct mode
      data 1
      ^^^^^^
      hint: give it a line number
    > lsit
    error: Invalid statement "lsit"
      lsit
      ^^^^
      hint: did you mean LIST?`,
};

for (const [name, transcript] of Object.entries(TRANSCRIPTS))
  test(name, (t) => void assertTranscript(t, 'multics', transcript));

test('a subprogram that starts its numbers afresh gets higher ones, and loses no line', (t) => {
  const text = '10 call "s": x\n20 print x\n30 end\n10 sub "s": y\n20 y=y+1\n30 if y<3 then 20\n40 subend\n';
  const transcript = `
    A subprogram starts its line numbers afresh, so its 10 to 40 are now 1000 to 1030
    > run
     3
    > list 1020
    1020 if y<3 then 1010`;
  assertTranscript(t, 'multics', transcript, { files: { 'p.basic': text }, file: 'p.basic' });
});

test('another file is called, can be interrupted, and is read afresh for each run', (t) => {
  const callee = (value) => `10 sub "other": x\n20 if x=0 then 20\n30 x=${value}\n40 subend\n`;
  let isPressed = true;
  const lines = function* (seen) {
    yield* ['10 call "other": a', '20 print a', 'run', 'a=1', 'cont'];
    seen.files.set('other.basic', callee(8));
    yield* ['5 a=1', 'run'];
  };
  const takeInterrupt = () => isPressed && !(isPressed = false);
  const { output } = converse('multics', lines, { files: { 'other.basic': callee(7) }, takeInterrupt });
  t.is(output, 'Break in 20 of subprogram "other"\n 7 \n 8 \n');
});

test('a call that is abandoned gives back its arrays', (t) => {
  const program = ['10 call "s"', '20 end', '30 sub "s"', '40 dim a(10000)', '50 goto 50', '60 subend'];
  const heapTops = new Set();
  const lines = function* (seen) {
    yield* [...program, 'run'];
    for (let run = 0; run < 2; run++) {
      yield 'run';
      heapTops.add(seen.session.runtime.control.heapTop);
    }
  };
  const { output } = converse('multics', lines, { takeInterrupt: () => true });
  t.is(output, 'Break in 50 of subprogram "s"\n'.repeat(3));
  t.is(heapTops.size, 1);
});

test('a file stays open through an error', (t) => {
  const program = ['10 file #1: "f"', '20 print #1: "a"', '30 a(j+11)=1', '40 print #1: "b"'];
  const { texts } = converse('multics', [...program, 'run', 'j=-1', 'cont']);
  t.is(texts.f, 'a\nb\n');
});

test('under --strict, a direct line may use what the program declares', (t) => {
  const lines = ['10 OPTION BASE 1', '20 DIM A(3)', '30 DEF FNA(X)=X+1', '40 END', 'PRINT FNA(A(3))'];
  t.is(converse('ecma55', lines, { strict: true }).output, ' 1 \n');
});
