import test from 'ava';
import { sharedClient } from './testing/client.js';

const client = await sharedClient(test);

const found = async (document, method, excerpt, includeDeclaration = false) =>
  (await document.ask(method, excerpt, { context: { includeDeclaration } })).map(document.shown);
const hover = async (document, excerpt) => (await document.ask('hover', excerpt))?.contents.value;

/** Each has a line that does not parse. */
const PROGRAMS = {
  multics: '10 gosub 40\n20 if x1 > 0 then 40\n30 print (\n40 let x1 = sqr(x1)\n50 return\n',
  ecma55: '10 GO SUB 40\n20 IF X1>0 THEN 40\n30 PRINT (\n40 LET X1 = SQR(X1)\n50 RETURN\n',
  beysik: '10 GOSUB 40\n20 IFX1>0THEN 40\n30 PRINT (\n40 LETX1 = SQR(X1)\n50 RETURN\n',
  bas: '10 print 40()\n20 if x1>0 goto 40\n30 print (\n40 x1 = sqr(x1)\n50 return\n',
  gwbasic: '10 GOSUB 40\n20 IF X1>0 THEN 40\n30 PRINT (\n40 X1 = SQR(X1)\n50 RETURN\n',
};
for (const [dialect, text] of Object.entries(PROGRAMS)) {
  test(`lines, names, routines and words are found in ${dialect}`, async (t) => {
    const document = client.open('a.txt', text, `basic-${dialect}`);
    t.deepEqual(await found(document, 'definition', ' 4|0'), ['4:40']);
    t.deepEqual(await found(document, 'references', '\n|40'), ['1:40', '2:40']);
    t.deepEqual(await found(document, 'references', '\n40|', true), ['1:40', '2:40', '4:40']);
    t.regex((await found(document, 'definition', '|1)')).join(), /^4:x1$/i);
    t.regex((await found(document, 'references', '|1)')).join(), /^2:x1,4:x1,4:x1$/i);
    t.deepEqual(
      (await document.ask('documentHighlight', '|1)')).map(({ kind }) => kind),
      [2, 3, 2],
    );
    const [{ range, selectionRange }, ...others] = await document.ask('documentSymbol');
    t.deepEqual([document.shown({ range: selectionRange }), range.end.line, others], ['4:40', 4, []]);
    t.regex(await hover(document, '1 = |'), /^```basic\nsqr\(x\)\n```\nThe square root\.$/i);
  });
}

test('a subprogram has its own lines and variables, and its functions under it in the outline', async (t) => {
  const document = client.open(
    'a.basic',
    '10 call "s"\n20 x = 1 \\ goto 30\n30 end\n10 sub "s"\n20 x = 2 \\ goto 30\n30 def fna(x) = x\n40 subend\n',
  );
  t.deepEqual(await found(document, 'definition', '2 \\ goto |30'), ['6:30']);
  t.deepEqual(await found(document, 'references', '|x = 2', true), ['5:x']);
  t.deepEqual(await found(document, 'definition', 'call "|s'), ['4:s']);
  t.like(await document.ask('documentSymbol'), [{ name: 's', children: [{ name: 'fna' }] }]);
});

test('a subroutine is listed with the remark that heads it', async (t) => {
  const document = client.open('a.bas', "10 CLS: GOSUB 30: END\n30 ' Draw the board\n40 RETURN\n");
  t.regex((await document.ask('documentSymbol'))[0].name, /30: Draw the board$/);
});

test('hovering on a jump shows its line, as text', async (t) => {
  const document = client.open('a.bas', '10 CLS: GOTO 20: GOTO 99\n20 PRINT "[a](b) **c**"\n');
  t.deepEqual((await document.ask('hover', 'GOTO 2|0')).contents, {
    kind: 'plaintext',
    value: '20 PRINT "[a](b) **c**"',
  });
  t.is(await hover(document, '9|9'), 'There is no line 99');
  t.is(await hover(document, '\n2|0'), '1 reference to line 20');
  t.is(await hover(document, '**|c'), undefined);
  t.deepEqual(await found(document, 'definition', '9|9'), []);
});

test('a word is explained however it is spelt', async (t) => {
  const gw = client.open('a.bas', '10 dim a(5): ?tab(3);mid$(a$,1);a(1): rem all\n20 shell\n', 'basic-gwbasic');
  t.regex(await hover(gw, '|?'), /^```basic\nPRINT /);
  t.regex(await hover(gw, 't|ab'), /TAB\(n\)/);
  t.regex(await hover(gw, 'm|id'), /Overwrites[^]*n characters from/);
  t.regex(await hover(gw, 'r|em'), /A remark/);
  t.is(await hover(gw, 'a|ll'), undefined);
  t.regex(await hover(gw, 's|hell'), /basjit lacks it/);
  t.regex(await hover(gw, ';|a(1)'), /^array a\n\n10 dim a\(5\)/);
  t.regex(await hover(client.open('a.bas', '10 printer 1\n', 'basic-bas'), 'p|rinter'), /print item/);
  t.regex(await hover(client.open('a.basic', '10 G O T O 10\n'), 'G |O'), /goto line/);
});

const completions = async (text, language) => {
  const document = client.open('a.bas', text.replace('|', ''), `basic-${language}`);
  return (await document.ask('completion', text)).map((item) => `${document.shown(item.textEdit)}→${item.label}`);
};

test("completion offers the dialect's words in the program's case, and its names", async (t) => {
  const gw = await completions('10 print total$\n20 pr|\n', 'gwbasic');
  t.true(['2:pr→print', '2:pr→left$', '2:pr→total$'].every((each) => gw.includes(each)));
  t.false(['2:pr→shell', '2:pr→pr', '2:pr→seg$'].some((each) => gw.includes(each)));
  t.true((await completions('10 PRINTSQ|', 'beysik')).includes('1:SQ→SQR'));
  t.true((await completions('10 RANDOMI|', 'ecma55')).includes('1:RANDOMI→RANDOMIZE'));
  t.true((await completions('10 |', 'multics')).includes('1:→linput'));
});

test('completion keeps out of strings, remarks and numbers', async (t) => {
  for (const text of ['10 print "pr|"', '10 print "pr|', '10 rem pr|', '10 rem |', '10 goto 1|'])
    for (const language of ['multics', 'gwbasic']) t.deepEqual(await completions(text, language), [], text);
});

async function colours(document, method = 'full', rest = {}) {
  const { tokenTypes } = client.server.capabilities.semanticTokensProvider.legend;
  const { data } = await document.ask(`semanticTokens/${method}`, undefined, rest);
  const tokens = [];
  for (let [at, line, character] = [0, 0, 0]; at < data.length; at += 5) {
    [line, character] = [line + data[at], (data[at] > 0 ? 0 : character) + data[at + 1]];
    const range = { start: { line, character }, end: { line, character: character + data[at + 2] } };
    tokens.push(`${document.contents.getText(range)}:${tokenTypes[data[at + 3]]}`);
  }
  return tokens.join(' ');
}

test('a listing without blanks is divided as the parser divides it', async (t) => {
  for (const language of ['basic-multics', 'basic-gwbasic']) {
    const document = client.open('a.bas', '\ufeff10FORI=2TOSQR(A)\n20IFI$="😀"THEN10\n30REMNEXT\n', language);
    const second = '20:label IF:keyword I$:variable "😀":string THEN:keyword 10:label';
    t.is(
      await colours(document),
      `10:label FOR:keyword I:variable 2:number TO:keyword SQR:function A:variable ${second} 30:label REMNEXT:comment`,
    );
    t.is(await colours(document, 'range', { range: { start: document.at('|20'), end: document.at('N10|') } }), second);
  }
});
