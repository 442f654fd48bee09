import test from 'ava';
import { runCli, scratchFolder } from './testing/command.js';
import { runSource } from './testing/harness.js';
import { crlf, utf16, windows1252 } from './testing/saving.js';

const typographic = (text) => text.replace(/"([^"\n]*)"/g, '“$1”').replace(/'([^'\n]*)'/g, '‘$1’');

/** Each takes a clean text, whose strings have no blank or minus in them, to a form that must mean the same. */
const FORMS = {
  'no change': (text) => text,
  'CR LF': crlf,
  'bare CR': (text) => text.replaceAll('\n', '\r'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => utf16(`\ufeff${crlf(text)}`),
  'UTF-16, big-endian': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': utf16,
  'Windows-1252': windows1252,
  'Windows-1252 with typographic quotes and dashes': (text) => windows1252(typographic(text).replaceAll('-', '–')),
  'a trailing Ctrl-Z': (text) => `${crlf(text)}\x1a`,
  'a Ctrl-Z in the place of the last newline': (text) => `${text.trimEnd()}\x1a`,
  'trailing NULs': (text) => text + '\0'.repeat(300),
  'no last newline': (text) => text.trimEnd(),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n \n')}\n`,
  'indented lines': (text) => text.replace(/^(?=.)/gm, '   '),
  'trailing blanks': (text) => text.replaceAll('\n', '  \n'),
  tabs: (text) => text.replaceAll(' ', '\t').replace(/^(?=.)/gm, '\t'),
  'no-break spaces': (text) => text.replaceAll(' ', '\u00a0'),
  'typographic quotes': typographic,
  'minus signs': (text) => text.replaceAll('-', '−'),
  'en dashes': (text) => text.replaceAll('-', '–'),
};
const PROGRAM_FORMS = { ...FORMS, 'a #! line': (text) => `#!/usr/bin/env basjit\n${text}` };

const PROGRAMS = {
  multics: ['10 read x, a$\n20 print a$; "é€"; x - 1\n30 data -2, "b"\n40 end\n', 'bé€-3 \n'],
  ecma55: ['10 READ X, A$\n20 PRINT A$; "é€"; X - 1\n30 DATA -2, "b"\n40 END\n', 'bé€-3 \n'],
  beysik: ["10 READ X\n20 PRINT 'é€'; X - 1\n30 DATA -2\n", 'é€-3\n'],
  gwbasic: ['10 READ X,A$: PRINT A$; "ñ£"; X - 1\n30 DATA -2, "b"\n', 'bñ£-3 \n'],
  bas: ['10 x = 0 - 2\n20 print "é€" x - 1\n', 'é€-3\n'],
};

const RECORDS = '"é€", -1.5\n"b", 2e-1\n';
const READ_FILE = '10 file #1: "d"\n20 if end #1 then 60\n30 input #1: a$, x\n40 print a$; x\n50 goto 20\n60 end\n';
const REPLIES = {
  multics: ['10 input a$, x\n20 input b$, y\n30 print a$; b$; x + y\n', RECORDS, 'é€b-1.3'],
  ecma55: ['10 INPUT A$, X\n20 INPUT B$, Y\n30 PRINT A$; B$; X + Y\n40 END\n', RECORDS, 'é€b-1.3'],
  beysik: ['10 INPUT X, Y\n20 INPUT Z\n30 PRINT X + Y + Z\n', '-1.5, 2\n-3\n', '-2.5'],
  bas: ['10 x = expr()\n20 print x + expr()\n', '-1.5\n2 - 3\n', '-2.5'],
};
const SESSIONS = {
  beysik: [`${PROGRAMS.beysik[0]}RUN\n`, PROGRAMS.beysik[1]],
  bas: [`${PROGRAMS.bas[0]}run\n`, PROGRAMS.bas[1]],
};

for (const [form, save] of Object.entries(PROGRAM_FORMS)) {
  test(`a program with ${form}`, (t) => {
    // To GW-BASIC, bytes that are not UTF-8 are code page 437.
    const programs = Object.entries(PROGRAMS).filter(([dialect]) => dialect !== 'gwbasic' || form !== 'Windows-1252');
    for (const [dialect, [source, output]] of [...programs, ...Object.entries(SESSIONS)])
      t.like(runSource(save(source), { dialect, optimize: false }), { status: 0, output, diagnostics: [] }, source);
  });

  test(`a book with ${form}`, (t) => {
    const [source, output] = PROGRAMS.beysik;
    const files = { 'B.beysik': save(source) };
    t.like(runSource("LOAD 'B'\nRUN\n", { dialect: 'beysik', files, optimize: false }), { status: 0, output });
  });

  test(`a called file with ${form}`, (t) => {
    const files = { 's.basic': save('10 sub "s"\n20 print "é€"; 1 - 4\n30 subend\n') };
    t.like(runSource('10 call "s"\n', { files, optimize: false }), { status: 0, output: 'é€-3 \n' });
  });
}

for (const [form, save] of Object.entries(FORMS)) {
  test(`a data file with ${form}`, (t) => {
    t.like(runSource(READ_FILE, { files: { d: save(RECORDS) } }), { status: 0, output: 'é€-1.5 \nb 0.2 \n' });
  });

  test(`replies with ${form}`, (t) => {
    for (const [dialect, [source, input, answer]] of Object.entries(REPLIES)) {
      // To bas a reply is a line of code, and an empty one is an error.
      if (dialect === 'bas' && form === 'blank lines') continue;
      const { status, stdout } = runSource(source, { dialect, input: save(input), optimize: false });
      t.deepEqual([status, stdout.replaceAll('?', '').trim()], [0, answer], dialect);
    }
  });
}

test('a session is typed in any encoding', async (t) => {
  const [source, stdout] = SESSIONS.beysik;
  for (const form of ['UTF-16', 'Windows-1252 with typographic quotes and dashes', 'a byte-order mark']) {
    const result = await runCli(['repl', '--dialect', 'beysik'], { input: FORMS[form](source) });
    t.like(result, { status: 0, stdout }, form);
    t.regex(result.stderr, /^The program was not saved.*\n$/, form);
  }
});

test('an extension in upper case tells the dialect', async (t) => {
  const source = '10 PRINT 1/2\n';
  const cwd = scratchFolder(t, { 'A.BASIC': source, 'A.BEYSIK': source, 'A.BAS': source });
  t.like(await runCli(['run', 'A.BASIC'], { cwd }), { stdout: ' 0.5 \n', stderr: '' });
  t.like(await runCli(['run', 'A.BEYSIK'], { cwd }), { stdout: ' 0.5\n', stderr: '' });
  t.like(await runCli(['run', 'A.BAS'], { cwd }), { stdout: ' .5 \n' });
});

test('the text of a string keeps its own quotes and dashes', (t) => {
  t.is(runSource('10 print "“a” – b’s"\n').output, '“a” – b’s\n');
});

for (const dialect of ['multics', 'ecma55', 'beysik']) {
  test(`a decimal comma in a reply is named in ${dialect}`, (t) => {
    t.regex(runSource('10 INPUT X\n20 PRINT X\n', { dialect, input: '3,14\n3.14\n' }).stderr, /decimal (point|comma)/i);
  });
}

test('a title above the numbers of a data file is an error that quotes it', (t) => {
  const { status, stderr } = runSource('10 file #1: "d"\n20 input #1: x\n', { files: { d: 'Readings\n3\n' } });
  t.is(status, 1);
  t.regex(stderr, /^File "d": Incorrect format for file input in 20: line 1 of the file has "Readings.*header/);
});
