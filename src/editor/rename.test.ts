import test from 'ava';
import { sharedClient } from './testing/client.js';

const client = await sharedClient(test);

/** `|` is the cursor, and `¶` ends a line. */
async function renamed(dialect, marked, newName) {
  const text = marked.replaceAll('¶', '\n');
  const document = client.open('a.bas', text.replace('|', ''), `basic-${dialect}`);
  client.apply(await document.ask('rename', text, { newName }));
  return document.text.replaceAll('\n', '¶');
}

const DONE = [
  ['multics', '10 |a=1 \\ a(1)=a \\ a$="a" \' a', 'b2', '10 b2=1 \\ a(1)=b2 \\ a$="a" \' a'],
  ['multics', '10 def fna(|x) = x*y¶20 x=1 \\ y=fna(x)', 'z', '10 def fna(z) = z*y¶20 x=1 \\ y=fna(x)'],
  ['multics', '10 def fna(x) = x¶20 print |fna(1)', 'fnb', '10 def fnb(x) = x¶20 print fnb(1)'],
  ['multics', '10 |x=1¶20 end¶30 sub "s": y¶40 subend', 'y', '10 y=1¶20 end¶30 sub "s": y¶40 subend'],
  ['ecma55', '\ufeff10 INPUT |A$\r¶20 PRINT “😀”;a$', 'B$', '\ufeff10 INPUT B$\r¶20 PRINT “😀”;B$'],
  ['beysik', '10FOR|I=1TO3¶20NEXTI¶PRINT I', 'K', '10FORK=1TO3¶20NEXTK¶PRINT K'],
  ['bas', '10 |count=1¶  20 print counter', 'n', '10 n=1¶  20 print n'],
  ['gwbasic', '10 |A=1: PRINT a!;A%;A(1)¶20 PRINT (', 'Z', '10 Z=1: PRINT Z;A%;A(1)¶20 PRINT ('],
  ['gwbasic', '10 DEFINT I-N: |I=1: PRINT I%', 'LIMIT', '10 DEFINT I-N: LIMIT=1: PRINT LIMIT'],
  ['gwbasic', '10 DEFINT I¶20 DEF FNA(X)=X*|I: I=FNA(1)', 'A%', '10 DEFINT I¶20 DEF FNA(X)=X*A%: A%=FNA(1)'],
  ['gwbasic', '10 DEF FN |A(X)=X: ?FNA(1)', 'FNSAME', '10 DEF FNSAME(X)=X: ?FNSAME(1)'],
  ['gwbasic', '10 |U=1: DRAW "U10 R=S;"', 'UP', '10 UP=1: DRAW "U10 R=S;"'],
];
for (const [dialect, text, name, expected] of DONE)
  test(`${dialect}: ${JSON.stringify(text)} takes ${name}`, async (t) =>
    t.is(await renamed(dialect, text, name), expected));

const REFUSED = [
  ['multics', '10 |a=1', '', 'a name is one word'],
  ['multics', '10 |a=1', 'total', 'Multics BASIC cannot have that name in line 10: Invalid variable "total"'],
  ['multics', '10 b=1¶20 print |a', 'a+b', 'cannot have that name in line 20'],
  ['multics', '10 print |a', 'RND', 'that is the built-in rnd'],
  ['multics', '10 |a=1¶20 b=2', 'B', 'that name is in use in line 20'],
  ['multics', '10 |y=1¶20 def fna(x) = x*y', 'x', 'that name is in use in line 20'],
  ['multics', '10 input |a$', 'b', 'it is a string, and would become a number'],
  ['multics', '10 |a=1¶20 print ),a', 'b', 'line 20 does not parse, and may use it'],
  ['multics', '10 call "|s"', 't', 'other files and computed names may call it'],
  ['ecma55', '10 GOTO |10', 'A', 'code action that renumbers'],
  ['ecma55', '10 PR|INT', 'A', 'Only a variable, an array or a function'],
  ['beysik', "10 |A=1¶20 FETCH 'B'", 'B', 'books that it brings in share its names'],
  ['beysik', "10 |A=1¶LOAD P 'B'", 'B', 'books that it brings in share its names'],
  ['bas', '10 |a=1', 'printer', 'that is the keyword print'],
  ['bas', '10 |a=1¶20 count=2', 'counter', 'in use in line 20'],
  ['bas', '10 print sin(1)¶20 |sin=cos', 'f', 'it is the built-in sin'],
  ['gwbasic', '10 |A=1', 'name', 'that is the keyword NAME'],
  ['gwbasic', '10 |A=1', 'FNORD', 'cannot have that name'],
  ['gwbasic', '10 |A=1', 'A#', 'it is a single, and would become a double'],
  ['gwbasic', '10 DEFINT I-N¶20 |A=1', 'NUMBER', 'in line 20 it is a single, and would become an integer'],
  ['gwbasic', '10 |A=1: DEFDBL B: PRINT A', 'B', 'would become a double'],
  ['gwbasic', '10 IF X THEN DEFINT B¶20 |A=1', 'B', 'would become an integer'],
  ['gwbasic', '10 |A!=1: IF X THEN DEFINT A¶20 PRINT A', 'B!', 'make A now one variable and now another'],
  ['gwbasic', '10 FOR|I=1TO8:NEXT', 'TOTAL', 'line 10 lacks blanks, and would be divided into other words'],
  ['gwbasic', '10 PRINT|SAND1', 'T', 'lacks blanks'],
  ['gwbasic', '10 |SIZE=9: M$="U=size;"¶20 DRAW M$', 'S', 'a string in line 10 may name SIZE to DRAW or PLAY'],
  ['gwbasic', '10 |A$="C": READ B$: PLAY B$¶20 DATA XA$;', 'T$', 'a string in line 20 may name A '],
  ['gwbasic', '10 COMMON A¶20 |A=1', 'B', 'the COMMON in line 10 passes it'],
  ['gwbasic', '10 |A=1: CHAIN "B",,ALL', 'B', 'the CHAIN in line 10 shares its names'],
  ['gwbasic', '10 DEF FNA(|X)=FNB¶20 DEF FNB=X', 'Y', 'a parameter of line 10 stands in'],
  ['gwbasic', `10 |A=1 '${'-'.repeat(240)}`, 'ABCDEFGHIJK', 'longer than a line may be'],
  ['gwbasic', '10 |A=1:\n\rPRINT A\r¶', 'B', 'disagree on where the lines end'],
  ['guessed', '10 INPUT |TOTAL¶20 RANDOM', 'T', 'would then be taken as Minimal BASIC'],
  ['guessed', '10 |SAME=A=B¶20 END', 'S', 'dialect would then be in doubt'],
];
for (const [dialect, text, name, cause] of REFUSED) {
  test(`${dialect}: ${JSON.stringify(text.slice(0, 50))} refuses "${name}"`, async (t) => {
    await t.throwsAsync(renamed(dialect, text, name), { code: -32803, message: new RegExp(cause) });
  });
}

test('the name to rename is offered with its range', async (t) => {
  const document = client.open('a.bas', '10 CLS: Total$="a"\n');
  const { range, placeholder } = await document.ask('prepareRename', 'Total$|');
  t.deepEqual([document.shown({ range }), placeholder], ['1:Total$', 'Total$']);
  await t.throwsAsync(document.ask('prepareRename', 'C|LS'), { message: /^Only a variable/ });
});
