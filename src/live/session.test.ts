import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { assertText, parseCase } from '../../conformance/testing/case-file.js';
import { ROOT } from '../../conformance/testing/command.js';
import { runSource } from '../../conformance/testing/harness.js';
import { MAX_SOURCE_LINE_LENGTH } from '../../runtime/abi/limits.js';
import { converse } from './testing/converse.js';

for (const dialect of ['bas', 'beysik']) {
  test(`a ${dialect} program means in a session what it means alone`, (t) => {
    const folder = join(ROOT, 'conformance', dialect);
    for (const name of readdirSync(folder, { recursive: true }).filter((each) => each.endsWith(`.${dialect}`))) {
      const { source, options, status, output } = parseCase(readFileSync(join(folder, name), 'utf8'));
      const lines = source.trimEnd().split('\n');
      if (status === 2 || options.input || !lines.every((line) => /^\d+( |$)/.test(line))) continue;
      assertText(t, converse(dialect, [...lines, 'run'], options).output, output, name);
    }
  });
}

/** The end of the runtime instance's heap after `count` different lines. */
function heapAfter(dialect, start, line, count) {
  const lines = Array.from({ length: count }, (_, index) => line(1000 + index));
  return converse(dialect, [...start, ...lines]).session.runtime.control.heapTop;
}

const STREAMS = {
  'direct lines of BEYSIK': ['beysik', ['10 DATA 1'], (n) => `PRINT 'LINE ${n}';${n}`],
  'redeclared arrays': ['beysik', [], (n) => (n % 2 ? 'A(1)=1' : `10 DIM A(${n + 7500})`)],
  'immediate lines of bas': ['bas', [], (n) => `print "line ${n}" ${n}`],
  'replies to expr()': [
    'bas',
    ['10 x=expr()', '20 goto 10', '30 print "text"', '40 return', 'run'],
    (n) => `30()+${n}`,
  ],
};

for (const [what, [dialect, start, line]] of Object.entries(STREAMS)) {
  test(`memory stays flat over many ${what}`, (t) => {
    t.is(heapAfter(dialect, start, line, 200), heapAfter(dialect, start, line, 80));
  });
}

test('overlays that come back are not compiled again', (t) => {
  const files = {
    'PING.beysik': "100 N=N+1\n110 FETCH 100,110 'PONG'",
    'PONG.beysik': "100 IF N=50 THEN 200\n110 FETCH 100,110 'PING'",
  };
  const { output, compilations } = converse('beysik', ['10 N=0', "20 FETCH 100,110 'PING'", '200 PRINT N', 'RUN'], {
    files,
  });
  t.is(output, ' 50\n');
  t.is(compilations, 3);
});

test('Ctrl-C stops a book that fetches itself', (t) => {
  const files = { 'SELF.beysik': "10 N=N+1\n20 FETCH 'SELF'" };
  let asked = 0;
  const takeInterrupt = () => ++asked === 3;
  const { output } = converse('beysik', ['N=0', "FETCH 'SELF'", 'PRINT N'], { files, takeInterrupt });
  t.is(output, 'INTERRUPTED AT 10\n 3\n');
});

test('an array that does not fit is blamed on its DIM, and the session goes on', (t) => {
  const lines = ['10 DIM A(10000000)', '20 A(1)=1', 'RUN', 'PRINT 1', '10 DIM A(1)', 'RUN', 'PRINT A(1)'];
  const { output } = converse('beysik', lines, { memoryLimit: 2 ** 24 });
  t.is(output, 'BAS 0026 ERROR IN LINE 10: not enough memory for the arrays\n 1\n 1\n');
});

test('run rewinds rnd, in both dialects', (t) => {
  const [first, second, again] = converse('bas', ['10 print rnd()', 'run', 'goto 10', 'run']).output.split('\n');
  t.deepEqual([again === first, second === first], [true, false]);
  const numbers = converse('beysik', ['10 PRINT RND(0)', 'RUN', 'RUN 10', 'RUN']).output.split('\n');
  t.deepEqual([numbers[2] === numbers[0], numbers[1] === numbers[0]], [true, false]);
});

test('a typed line may be as long as a line of a file, and no longer', (t) => {
  const line = (number, length) => `${number} REM`.padEnd(length, 'X');
  const lines = [line(10, MAX_SOURCE_LINE_LENGTH), line(20, MAX_SOURCE_LINE_LENGTH + 1), 'LIST'];
  const refusal = 'BAS 0015 ERROR IN LINE ****: a line has at most 65536 characters';
  t.is(converse('beysik', lines).output, `${refusal}\n${lines[0]}\n`);
});

test('bas echoes a line numbered 0, and drops it', (t) => {
  t.is(converse('bas', ['0 print 1', 'list']).output, '0 print 1\n');
});

test('a lower-case script is bas and an upper-case one BEYSIK, where both would fit', (t) => {
  t.is(runSource('10 a[1]=2\n20 print a[1]\nrun\n', { file: 'x.bas' }).output, '2\n');
  t.is(runSource('10 A=2\n20 PRINT (A)\nRUN\n', { file: 'x.bas' }).output, ' 2\n');
  t.is(runSource("10 PRINT 'HELLO'\nRUN\n", { file: 'x.bas' }).output, 'HELLO\n');
});
