import test from 'ava';
import { buildSource, runSource } from '../../conformance/testing/harness.js';
import { converse } from '../live/testing/converse.js';
import { analyzeSource } from './analyze.js';
import { DIALECT_NAMES } from './dialects.js';
import { listSource } from './list.js';
import { renumberSource } from './renumber.js';

const OPTIONS = { strict: false, extended: false };
const analyze = (contents, options, file = 'p.bas') => analyzeSource({ file, contents }, { ...OPTIONS, ...options });

const SPELLINGS = [
  (name) => `REM basjit: ${name}\n`,
  (name) => `1 REM basjit: ${name}\n`,
  (name) => `\ufeff1 rem BASJIT:${name.toUpperCase()}, since 1979\r\n`,
  (name) => `#!/usr/bin/env -S basjit run\n\n  ' basjit : ${name}\n`,
];

for (const dialect of DIALECT_NAMES) {
  test(`a remark names ${dialect}, whatever the extension`, (t) => {
    const program = dialect === 'bas' ? '5 print 1/3\n' : '5 PRINT 1/3\n9 END\n';
    const { output } = runSource(program, { dialect });
    t.regex(output, /\.3333/);
    for (const spell of SPELLINGS) {
      for (const file of ['p.bas', 'p.basic', 'p.beysik'])
        t.like(analyze(spell(dialect) + program, {}, file), { dialect, diagnostics: { length: 0 } });
      t.is(runSource(spell(dialect) + program, { file: 'p.bas' }).output, output);
    }
  });

  test(`listing and renumbering keep the remark of ${dialect}`, (t) => {
    for (const encoding of ['utf8', 'utf16le']) {
      const [before, after] = [7, 10].map((line) => `REM basjit: ${dialect} 1979\n${line} goto ${line}\n`);
      const source = { file: 'p.bas', contents: Buffer.from(`\ufeff${before}`, encoding) };
      t.is(listSource(source, OPTIONS).text, before);
      const { contents } = renumberSource(source, OPTIONS, { start: 10, step: 10 });
      t.is(Buffer.from(contents).toString(encoding), `\ufeff${after}`);
    }
  });
}

test('the remark may be in lower case, and be jumped to, in the strictest dialect', (t) => {
  t.deepEqual(analyze('1 REM basjit: ecma55\n2 GOTO 1\n3 END', { strict: true }).diagnostics, []);
});

test('the lines after a remark keep their rows', (t) => {
  t.like(analyze('#!x\nREM basjit: multics\n10 pritn').diagnostics[0], { line: 3 });
});

test('only the first line counts', (t) => {
  t.is(analyze('1 REM\n2 REM basjit: multics').dialect, 'gwbasic');
});

test('--dialect wins, even over a name that is unknown', (t) => {
  for (const name of ['multics', 'qbasic'])
    t.like(analyze(`REM basjit: ${name}\n1 END`, { dialect: 'ecma55' }), {
      dialect: 'ecma55',
      diagnostics: { length: 0 },
    });
});

test('an unknown name is an error', (t) => {
  const errorFor = (name) => analyze(`\n10 REM basjit: ${name}\n20 END`).diagnostics[0];
  t.like(errorFor('GW-BASIC'), { code: 'unknown-dialect', line: 2, column: 16, hint: 'did you mean "gwbasic"?' });
  t.like(errorFor('cobol'), {
    message: 'There is no dialect "cobol"',
    hint: 'the dialects are bas, beysik, ecma55, gwbasic and multics',
  });
  t.like(errorFor(''), { code: 'unknown-dialect', message: 'The remark names no dialect' });
});

const REACHED = [
  ['gwbasic', '10 CHAIN "NEXT.BAS"', 'NEXT.BAS', '20 PRINT 42'],
  ['multics', '10 call "next"', 'next.basic', '20 print 42'],
  ['multics', '10 n$ = "next"\n20 call n$', 'next.basic', '20 print 42'],
  ['beysik', "LOAD 'NEXT'\nRUN", 'NEXT.beysik', '20 PRINT 42'],
];
for (const [dialect, program, file, text] of REACHED) {
  test(`a file that ${JSON.stringify(program)} reaches may name ${dialect}, and no other`, (t) => {
    const naming = (name) => ({ dialect, files: { [file]: `REM basjit: ${name}\n${text}\n` } });
    t.is(runSource(program, naming(dialect)).output.trim(), '42');
    const { stdout, stderr, status } = runSource(program, naming('ecma55'));
    t.deepEqual([stdout, status > 0], ['', true]);
    t.regex(stderr, /names the dialect "ecma55"/);
  });
}

test('nor is a file of another dialect linked', (t) => {
  for (const [dialect, program, file, text] of REACHED.slice(0, 2)) {
    const { linkDiagnostics } = buildSource(program, { dialect, files: { [file]: `1 REM basjit: bas\n${text}` } });
    t.like(linkDiagnostics[0], { code: 'dialect-mismatch', severity: 'error' });
  }
});

const SAVED = [
  ['ecma55', '', ['10 END', 'SAVE "p"'], 'REM basjit: ecma55\n10 END\n'],
  ['ecma55', '#!x\r\n', ['10 END', 'SAVE'], '#!x\r\nREM basjit: ecma55\r\n10 END\r\n'],
  ['ecma55', '5 REM BASJIT: ECMA55\n', ['10 END', 'SAVE'], '5 REM BASJIT: ECMA55\n10 END\n'],
  ['ecma55', 'rem basjit: multics\n', ['10 END', 'SAVE'], 'REM basjit: ecma55\n10 END\n'],
  ['gwbasic', '', ['10 END', 'SAVE "p"'], '10 END\n'],
  ['gwbasic', '', ['10 F=A=B', 'SAVE "p"'], 'REM basjit: gwbasic\n10 F=A=B\n'],
  ['gwbasic', "' basjit: gwbasic\n", ['10 END', 'SAVE'], "' basjit: gwbasic\n10 END\n"],
  ['bas', '10 x=1\n', ['20 print x<2', 'save'], 'REM basjit: bas\n10 x=1\n20 print x<2\n'],
];
for (const [dialect, old, typed, saved] of SAVED) {
  test(`${dialect} saves ${JSON.stringify(old + typed[0])} so that it is run in that dialect`, (t) => {
    const { texts, output } = converse(dialect, typed, old ? { file: 'p.bas', files: { 'p.bas': old } } : {});
    t.deepEqual([texts['p.bas'], output], [saved, '']);
    t.is(analyze(saved).dialect, dialect);
  });
}

test('a session loads no file of another dialect', (t) => {
  const files = { 'p.bas': 'REM basjit: ecma55\n10 PRINT 2\n' };
  const { stdout, stderr } = converse('gwbasic', ['10 PRINT 1', 'LOAD "p"', 'RUN'], { files });
  t.is(stdout, ' 1 \n');
  t.regex(stderr, /names the dialect "ecma55"/);
  t.is(converse('ecma55', ['LOAD "p"', 'RUN'], { files }).output, ' 2 \n');
});
