import test from 'ava';
import { renderDiagnostics } from '../source/render.js';
import { analyzeSource } from './analyze.js';

/** In a source, `/` stands for the end of a line. */
const analyze = (file, source, options) =>
  analyzeSource(
    { file, contents: typeof source === 'string' ? source.replaceAll(' / ', '\n') : source },
    { strict: false, extended: false, ...options },
  );
const summaries = (...args) =>
  analyze(...args).diagnostics.map(
    ({ line, severity, message, hint = '' }) => `${line} ${severity}: ${message}: ${hint}`,
  );

/** The diagnostics must be as many as the patterns, and match them in order. */
const reports = test.macro({
  exec(t, file, source, patterns, options) {
    const found = summaries(file, source, options);
    t.is(found.length, patterns.length, found.join('\n'));
    patterns.forEach((pattern, index) => t.regex(found[index], pattern));
  },
  title: (given, file, source) => given ?? `${file}: ${source}`,
});

const CHOICES = [
  ['p.basic', '10 PRINT 1 / 20 END', 'multics'],
  ['p.beysik', '10 PRINT 1', 'beysik'],
  ['p.bas', '10 PRINT 1 / 20 END', 'gwbasic'],
  ['p.txt', '10 PRINT 1 / 20 END', 'gwbasic'],
  ['p.bas', '10 mat print a / 20 dim a(2)', 'multics'],
  ['p', "10 PRINT 'HELLO' / 20 PRINT 2**3", 'beysik'],
  ['p.bas', '10 PRINT 1 / RUN', 'beysik'],
  ['p.bas', '10 FOR I=1 TO 2 / 20 IF I=1 THEN 40 / 30 NEXT I / 40 NEXT I', 'gwbasic'],
  ['p.bas', '10 for i=1 3 print i', 'bas'],
  ['p.bas', '10 a[1]=2 / 20 print a[1] / run', 'bas'],
  ['p.bas', '5 x=0 / 10 x=x+1 / 20 if (x<3) goto 10 / 30 print x', 'gwbasic'],
  ['p.bas', 'size=2 / 10 print size', 'bas'],
  ['p.bas', '10 CLS: TOTAL=1', 'gwbasic'],
  ['p', '10 IF A THEN PRINT "x" ELSE 99: GOTO 5', 'gwbasic'],
  ['p.bas', '10 FOR I=1 TO 3 \\ PRINT I \\ NEXT I', 'multics'],
  ['p.bas', '10 DIM C$(2) / 20 READ C$(1) / 30 DATA SAN JOSE', 'gwbasic'],
  ['p.bas', '10 DIM C$(2) / 20 MAT READ C$ / 30 DATA SAN JOSE,RENO', 'multics'],
  ['p.basic', '10 DIM C$(2) / 20 READ C$(1) / 30 DATA SAN JOSE', 'multics'],
  ['p.bas', '10 INPUT N / 20 IF N>K THEN GOTO 10', 'gwbasic'],
  ['p.bas', '10 DIM W$[2,4]: W$="a": PRINT W$[2,4]', 'gwbasic'],
];
for (const [file, source, dialect] of CHOICES)
  test(`${file} is ${dialect}: ${source}`, (t) => {
    const analyzed = analyze(file, source);
    t.is(analyzed.analysis && analyzed.dialect, dialect);
  });

test(reports, 'p.bas', '10 PRINT 2**3 / 20 END', [
  /note: taken as Minimal BASIC, though it also fits Multics BASIC and BEYSIK/,
]);
test('an empty file gets a warning', reports, 'p.bas', '\n', [/warning: The file is empty/]);
test('--dialect needs no note', reports, 'p.bas', '10 PRINT 1 / 20 END', [], { dialect: 'beysik' });
test(reports, 'p.basic', '10 option base 1', [
  /error: .*Minimal BASIC/,
  /note: this is valid GW-BASIC: try --dialect gwbasic/,
]);
test(reports, 'p.basic', '10 for i=1 3 print i', [/error/, /note: this is valid Unix bas/]);
test(reports, 'p.basic', "10 PRINT 'HELLO'", [/warning: .*--dialect beysik/]);
test(reports, 'p.bas', '10 print 2**3 / 20 stpo / 30 end', [
  /^2 error: .*did you mean "stop"/,
  /note: checked as Minimal BASIC/,
]);
test(reports, 'p.basic', '10 FOR I=1 TO 2**3', [/^1 error: "for" without "next"/, /note: this is valid BEYSIK/]);

test('an unpaired next shows its for', (t) => {
  const [error] = analyze('p.basic', '10 FOR I=1 TO 3 / 20 NEXT J / 30 END').diagnostics;
  t.like(error, { line: 2, related: { line: 1, source: '10 FOR I=1 TO 3' } });
});

for (const file of ['p.basic', 'p.bas', 'p.beysik', 'p']) {
  test(reports, file, 'TABLE OF SQUARES / by A. Person / 10 PRINT 1', [
    /^1 error: No line number: if the first 2 lines are a title/,
  ]);
  test(reports, file, 'squares / 10 print 1', [/^1 error: No line number: if this is a title/]);
}

for (const file of ['p.basic', 'p.beysik']) {
  const lines = Array.from({ length: 200 }, (_, row) => `${row + 2} TOTAL=TOTAL+1: IF TOTAL>9 THEN PRINT "X"`).join(
    '\n',
  );
  test(`a long GW-BASIC program in ${file} gets one error`, reports, file, lines, [
    /^1 error/,
    /this is valid GW-BASIC: try --dialect gwbasic \(199 more/,
  ]);
  test(`so does one with a typo, in ${file}`, reports, file, `1 PRNT\n${lines}`, [/^1 error/, /nearly valid GW-BASIC/]);
}

const FOREIGN = [
  ['DO WHILE x < 3 / x = x + 1 / LOOP', /QuickBASIC.*"DO WHILE"/],
  ['CLS / INPUT "n"; n / PRINT n * 2', /QuickBASIC.*"CLS"/],
  ['10 HOME: VTAB 5 / 20 PRINT "HI": HTAB 3', /Applesoft BASIC.*"HOME"/],
  ['10 POKE 53280,0: SYS 49152 / 20 GET A$: IF A$="" THEN 20', /Commodore BASIC/],
  ['10 PRINT @64,"HI"', /TRS-80 BASIC/],
  ['10 X=1 \\ IF X THEN PRINT "Y" \\ GOTO 10', /DEC BASIC/],
  ['10 DIM W$[10] / 20 LET W$="HELLO" / 30 PRINT W$[2,4] / 40 END', /^3 error: .*HP BASIC.*"W\$\[2,4\]"/],
];
for (const [source, pattern] of FOREIGN) test(reports, 'p.bas', source, [pattern]);
test('a stray foreign line is only a faulty statement', (t) => {
  const lines = Array.from({ length: 60 }, (_, row) => `${row + 2} CLS: TOTAL=TOTAL+1`);
  t.regex(summaries('p.bas', ['1 HOME', ...lines].join('\n')).join('\n'), /^1 warning: Syntax error.*$/);
});

test(reports, 'p.bas', '10 SHELL "a": SHELL "b": GOTO 5', [
  /warning: Advanced Feature: SHELL/,
  /warning: Undefined line/,
]);
test(
  'to check, faulty statements are errors',
  reports,
  'p.bas',
  '10 SHELL "a": SHELL "b"',
  [/error: Adv/, /error: Adv/],
  {
    lints: true,
  },
);
test(reports, 'p.bas', '10 CLS: PRINT "Ω €"', [/warning: "€" is not in code page 437/]);
test(reports, 'p.basic', 'Title / 10 pritn 1', [/title/, /^2 error: .*did you mean "print"/]);
test(reports, 'p.basic', 'let x = 1 / print x / stop / end', [
  /^1 error: No line number: start every line with a number/,
]);
test(reports, 'p.basic', '10 pritn "a: else b" \' while', [/did you mean "print"/]);

for (const statement of ['if x = 1 then print x', 'if x = 1 then 10 else 10', 'input "n"; n', 'a% = 1'])
  test(reports, 'p.basic', `10 ${statement}`, [/error/, /note: this is valid GW-BASIC/]);

const ADVICE = {
  'print sqrt(2)': 'sqr(x)',
  'print ln(2)': 'log(x)',
  'print 2 * pi': '4*atn(1)',
  'print 5 % 2': 'remainder',
  'if x != 1 then 10': '<>',
  'if x ≤ 1 then 10': '<=',
  'x = 2y': '2*x',
  'x = 2 × 3': 'multiply with *',
  'x = 1,5': 'decimal point',
  'print hello': 'quotes',
  'print "hello': 'closing "',
  '? 1': '"print"',
  '// note': 'rem',
  'ﬁle #1: "f"': 'ligature',
  'print using "-##"; x': 'a comma follows',
};
for (const [statement, advice] of Object.entries(ADVICE)) {
  test(`"${statement}" is told what to do`, (t) => {
    const [first] = summaries('p.basic', `10 ${statement}`);
    t.true(first.includes(advice), first);
  });
}

const latin1 = (text) => Buffer.from(text, 'latin1');
test('a tokenized file is named', reports, 'p.basic', latin1('\xff\x7a\x12\x0a\0\x91 "H"\0\0\0\x1a'), [
  /tokenized BASIC file.*--dialect gwbasic/,
]);
test('a binary file is named', reports, 'p.bas', latin1('\x7fELF\x02\x01\x01\0\0\0\x03'), [/binary file/]);
test('a document is named', reports, 'p.bas', '{\\rtf1 10 print}', [/RTF document/]);
test('a module is named', reports, 'p.wasm', latin1('\0asm\x01\0\0\0\x01'), [/WebAssembly module/]);

const LINTS = [
  ['10 goto 40 / 20 print 1 / 30 print 2 / 40 end', /^2 warning: Line 20 is unreachable/],
  ['10 print a(1) + a(2)', /Array "a" is read but never set/],
  ['10 def fna(x) = x + y / 20 print fna(1)', /Variable "y" is read/],
  ['10 gosub 40 / 20 stop / 30 rem / 35 data 1 / 40 return / 50 end'],
  ['10 read a, b(1) / 20 input c$ / 30 for i = 1 to 2 / 40 print a; b(i); c$ / 50 next i / 60 data 1, 2'],
  ['10 mat a = zer(2) / 20 change "a" to b / 30 print a(1); b(1)'],
  ['10 call "s": x, v() / 20 print x; v(1) / 30 end / 40 sub "s": p, q() / 50 print p; q(1) / 60 subend'],
];
for (const [source, ...patterns] of LINTS) test(reports, 'p.basic', source, patterns, { lints: true });
test('only check warns of unset variables', reports, 'p.basic', '10 print x', []);
test(reports, 'p.bas', '10 goto 30 / 20 print 1 / 30 print zz', [/unreachable/, /"zz" is read/], {
  lints: true,
  dialect: 'bas',
});

test('control characters in a source do not reach the terminal', (t) => {
  t.false(renderDiagnostics(analyze('p.basic', '10 x = \x1b[2J').diagnostics).includes('\x1b'));
});

test('a flood of errors and a huge line are cut short', (t) => {
  const lines = Array.from({ length: 300 }, (_, row) => `${row + 1} x = ${'1 + '.repeat(200)}`);
  const text = renderDiagnostics(analyze('p.basic', lines.join('\n')).diagnostics);
  t.true(text.endsWith('… and 200 more\n'));
  t.notRegex(text, /.{250}/);
});

for (const file of ['p.bas', 'p.beysik', 'p']) {
  test(reports, file, 'LET S=0 / FOR I=1 TO 3 / LET S=S+I / NEXT I / PRINT S', [
    /^1 error: No line number: start every/,
  ]);
  test(reports, file, 'for i = 1 to 3 / print i / next i / end', [/^1 error: No line number: start every/]);
}
test(reports, 'p.bas', 'for i = 1 3 / print i', [/for\/next imbalance/, /checked as Unix bas/]);

const HINTS = [
  ['10 MAT A=ZER(2)', 'ecma55', 'multics'],
  ['10 IF 1=1 THEN GOTO 10', 'multics', 'beysik'],
  // The dialect that has the first thing refused does not have the second.
  ['10 INPUT "NAME",A$', 'multics'],
  ['10 IF A$="Y" THEN GOTO 10', 'multics'],
  ['10 RESTORE 2 / 20 LET A$="X" / 30 PRINT A$', 'multics'],
  ["10 PRINT 'HELLO' / 20 MARGIN 0", 'multics'],
];
for (const [source, dialect, hinted] of HINTS) {
  test(`${source}, taken as ${dialect}, gets ${hinted ? `a hint at ${hinted}` : 'no hint at a dialect'}`, (t) => {
    t.is(/--dialect (\w+)/.exec(analyze('p', source, { dialect }).diagnostics[0].hint)?.[1], hinted);
  });
}
