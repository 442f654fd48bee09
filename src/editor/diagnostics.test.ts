import test from 'ava';
import { analyzeSource } from '../driver/analyze.js';
import { sharedClient } from './testing/client.js';

const client = await sharedClient(test);

const marked = async (document, areWanted) =>
  (await document.diagnostics(areWanted)).map((each) => `${document.shown(each)} ${each.code}`);
const errorsOf = async (document) =>
  (await marked(document)).filter((each) => !/-(guessed|fits|character)$/.test(each));

const FAULTY = {
  'multics.basic': '10 print "a" & 1\n20 goto 99\n30 pirnt x\n',
  'ecma55.bas': '10 OPTION BASE 1\n20 FOR I=1 TO 3\n30 LET X=(1\n40 END\n',
  'a.beysik': "10 PRINT 'A\n20 GOTO 99\n",
  'unix.bas': '10 for i=1 10 print i\n20 prompt "a" (\n30 done\n',
  'gw.bas': '10 CLS: A$=1\n20 WHILE X: GOTO 99\n',
  'doubtful.bas': '10 LET A=B=0\n',
  'named.bas': 'REM basjit: ecma55\n10 CLS\n',
  'misnamed.bas': '10 REM basjit: cobol\n',
  'untitled:Untitled-1': '10 print x**2\n20 stop\n30 print 1\n',
};
for (const [name, contents] of Object.entries(FAULTY)) {
  test(`${name} gets the diagnostics of check`, async (t) => {
    const expected = analyzeSource({ file: name, contents }, { lints: true }).diagnostics;
    const found = await client.open(name, contents).diagnostics();
    t.not(expected.length, 0);
    t.deepEqual(
      found.map(({ code, message, range }) => [code, message.split('\n')[0], range.start.line + 1]),
      expected.map(({ code, message, line }) => [code, message, line]),
    );
  });
}

test('a diagnostic has its severity, hint and related position', async (t) => {
  const document = client.open('a.basic', '10 for i = 1 to 2\n20 next j\n');
  const [{ severity, message, relatedInformation }] = await document.diagnostics();
  t.is(severity, 1);
  t.is(message, 'For-next mismatch\nhint: the innermost loop must end first, with "next i"');
  t.is(document.shown(relatedInformation[0].location), '1:for i = 1 to 2');
});

const PLACES = {
  'a byte order mark': ['\ufeff10 goto 99\n', '1:99 undefined-line'],
  'CR LF and blank lines': ['10 print\r\n\r\n20 goto 99\r\n', '3:99 undefined-line'],
  'a lone CR': ['10 print\r20 goto 99\r', '2:99 undefined-line'],
  'tabs and indentation': ['\t10\tgoto\t99\n', '1:99 undefined-line'],
  'a page break': ['10 print\n\f20 goto 99\n', '2:99 undefined-line'],
  'a character of two units': ['10 if "😀" = "é" then 99\n', '1:99 undefined-line'],
  'curly quotes': ['10 if “a” = “b” then 99\n', '1:99 undefined-line'],
  'something missing at the end': ['10 let x = 1 +\n', '1:+ incomplete-statement'],
};
for (const [title, [text, expected]] of Object.entries(PLACES)) {
  test(`the underline is in the right columns with ${title}`, async (t) => {
    for (const language of ['basic-multics', 'basic-gwbasic'])
      t.deepEqual(await errorsOf(client.open('a.bas', text, language)), [expected], language);
  });
}

test('what is about the whole file underlines its first word', async (t) => {
  t.deepEqual(await marked(client.open('a.bas', '\n10 PRINT 2**3\n20 END\n')), ['2:10 dialect-guessed']);
  t.deepEqual(await marked(client.open('a.bas', '')), ['1: empty-file']);
  const document = client.open('a.bas', '%PDF-1.4');
  t.deepEqual(await marked(document), ['1:%PDF-1.4 not-text']);
  t.deepEqual([await document.ask('hover', 'P|DF'), await document.ask('documentSymbol')], [null, []]);
});

test('diagnostics follow each edit, and are cleared on closing', async (t) => {
  const document = client.open('a.basic', '10 print "😀"\r\n20 goto 1\r\n');
  t.deepEqual(await marked(document), ['2:1 undefined-line']);
  document.type('goto 1|', '0');
  t.deepEqual(await marked(document), []);
  document.type('😀"|', '; y');
  t.deepEqual(await marked(document), ['1:y unset-variable']);
  document.tell('didClose');
  t.deepEqual(await marked(document, (all) => all.length === 0), []);
  await t.throwsAsync(document.ask('hover', 'p|rint'), { message: /is not open/ });
});

test.serial('a burst of edits is analyzed once', async (t) => {
  const document = client.open('a.basic', '10 print 1\n');
  await document.diagnostics();
  // So that they reach the server together, however slow this process is.
  client.child.stdin.write(
    Array.from({ length: 20 }, (_, index) => {
      const params = {
        textDocument: { uri: document.uri, version: index + 2 },
        contentChanges: [{ text: index < 19 ? '10 print (' : '10 goto 99' }],
      };
      const body = JSON.stringify({ jsonrpc: '2.0', method: 'textDocument/didChange', params });
      return `Content-Length: ${body.length}\r\n\r\n${body}`;
    }).join(''),
  );
  document.contents.update([{ text: '10 goto 99' }], 21);
  await document.diagnostics();
  t.deepEqual(
    document.published.map(({ version }) => version),
    [1, 21],
  );
});

const isClean = (diagnostics) => diagnostics.length === 0;

test('a half-typed line does not change the dialect, and saving has it chosen again', async (t) => {
  const document = client.open('a.bas', '10 PRINT 2**3\n20 \n30 END\n');
  await document.diagnostics();
  document.change({ text: document.text.replace('**', '^') });
  // To check, this is GW-BASIC with a mistake further on.
  document.type('20 |', 'WHILE X<');
  t.deepEqual(await errorsOf(document), ['2:WHILE unknown-statement']);
  document.change({ text: document.text.replace('<', '<=') });
  t.deepEqual(await errorsOf(document), ['2:WHILE unknown-statement']);
  t.regex((await document.ask('hover', 'PR|INT')).contents.value, /zone of 16/);
  document.tell('didSave');
  t.regex((await document.ask('hover', 'PR|INT')).contents.value, /zone of 14/);
});

test('a dialect that takes the whole text is chosen at a pause, or at once after a paste', async (t) => {
  const document = client.open('a.bas', '10 PRINT 2**3\n20 \n');
  await document.diagnostics();
  document.change({ text: document.text.replace('**', '^') });
  document.type('20 |', 'CLS');
  t.deepEqual(await errorsOf(document), ['2:CLS unknown-statement']);
  t.deepEqual(await document.diagnostics(isClean), []);
  document.change({ text: '10 for i=1 3 print i\n20 done\n' });
  t.deepEqual(await document.diagnostics(), []);
});
