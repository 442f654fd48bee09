/** A sample for each code, with what it must underline between « and ». `/` stands for the end of a line. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { ROOT } from '../../conformance/testing/command.js';
import { MAX_EXPRESSION_NESTING, MAX_SOURCE_LINE_LENGTH } from '../../runtime/abi/limits.js';
import { CODES } from '../source/codes.js';
import { renumber } from '../source/renumber.js';
import { analyzeSource } from './analyze.js';
import { generate } from './generate.js';

const MULTICS = [
  ['not-text', '%PDF-1.4'],
  ['file-too-large', '10 rem\n'.repeat(3e6)],
  ['empty-file', ''],
  ['unsupported-dialect', '10 «end if»'],
  ['not-in-dialect', '10 «option» base 1'],
  ['not-in-dialect', '10 input «"n"», n'],
  ['needs-extended', '10 «setdigits 9» \\ print 1'],
  ['missing-line-number', '«A TITLE»  / 10 end'],
  ['invalid-line-number', '10 goto «99999 99999 99999»'],
  ['duplicate-line', '10 rem /  «10» rem'],
  ['line-out-of-order', '20 rem / «10» rem'],
  ['line-too-long', `10 rem ${'x'.repeat(MAX_SOURCE_LINE_LENGTH - 7)}«xyz»`],
  ['syntax-error', '10 stop «now»'],
  ['unknown-statement', '10 print \\ «pritn» 1'],
  ['incomplete-statement', '10 let x = 1 +«» \\ stop'],
  ['invalid-character', '10 let x = «😀» + 1'],
  ['unclosed-string', '10 print «"a, b»'],
  ['unclosed-parenthesis', '10 let x = (1 + 2«»'],
  ['unopened-parenthesis', '10 let x = 1«)» + 2'],
  ['misplaced-comma', '10 let x = 1«,»5'],
  ['misplaced-comparison', '10 print 1 «<=» 2'],
  ['invalid-comparison', '10 if x «==» 1 then 10'],
  ['invalid-constant', '10 print «1e999» + 1'],
  ['invalid-constant', '10 print «1.2.3» + 1'],
  ['invalid-expression', '10 let x = «total» + 1'],
  ['invalid-target', '10 let «5» = x'],
  ['invalid-loop-variable', '10 for «a$» = 1 to 2'],
  ['invalid-definition', '10 def fna(x1, «x1») = 1'],
  ['invalid-dim', '10 dim a(«n1»)'],
  ['invalid-mat', '10 mat a = b + c «+» d'],
  ['invalid-print-list', '10 print (1)«(»2)'],
  ['invalid-read-list', '10 read «12»'],
  ['type-mismatch', '10 print len(«2 * (x + 1)»); 3'],
  ['type-mismatch', '10 let «a$(i, 2)» = 1'],
  ['type-mismatch', '10 print "a" «+» 1'],
  ['too-complex', `10 print ${'('.repeat(MAX_EXPRESSION_NESTING + 1)}«12»`],
  ['unknown-builtin', '10 print «root»(2)'],
  ['builtin-arguments', '10 print «mod(1)» + 2'],
  ['undefined-function', '10 print «fn a»(1)'],
  ['function-arguments', '10 def fna(x) = x / 20 print «fna(1, 2)»; 3'],
  ['undefined-line', '10 on 1 goto 10, «2 50», 10'],
  ['duplicate-function', '10 def fna = 1 / 20 def «fna» = 2'],
  ['duplicate-array', '10 dim a$(1), «a$»(2)'],
  ['duplicate-subprogram', '10 sub "s" / 20 subend / 30 «sub "s"» / 40 subend'],
  ['wrong-dimensions', '10 dim a(2) / 20 print «a(1, 1)»; 2'],
  ['arrays-too-large', '10 dim b(1), «a»(999999, 999999)'],
  ['for-without-next', "10 «for i = 1 to 9» ' count"],
  ['next-without-for', '10 next «i1»'],
  ['mismatched-next', '10 for i = 1 to 2 / 20 next «j»'],
  ['reused-loop-variable', '10 for i = 1 to 2 / 20 for «i» = 1 to 2 / 30 next i / 40 next i'],
  ['missing-end', '10 «def fna(x)» / 20 let fna = x'],
  ['misplaced-statement', '10 end / 20 «print 1»'],
  ['jump-across-function', '10 goto «30» / 20 def fna / 30 fnend'],
  ['sign-before-power', '10 print «-2»^2'],
  ['quoted-remark', "10 print «'hello'»; 1"],
  ['unreachable-line', '10 stop / 20 «print 1» \\ print 2'],
  ['unset-variable', '10 print «a1»(2)'],
  ['unresolved-call', '10 «call "absent": 1»'],
];

const SAMPLES = [
  ['not-implemented', '10 cls: «shell» "dir"', { dialect: 'gwbasic' }],
  ['damaged-file', Uint8Array.of(0xff, 1, 1, 10, 0, 0x91), { dialect: 'gwbasic' }],
  ...MULTICS.map((sample) => [...sample, { dialect: 'multics' }]),
  ['dialect-guessed', '10 PRINT 2**3 / 20 END', {}],
  ['ambiguous-dialect', '10 PRINT «RND(0)»', {}],
  ['unknown-dialect', '10 REM basjit: «cobol»', {}],
  ['other-dialect-fits', '10 for i=1 3 print i', { dialect: 'multics' }],
  ['not-in-manual', '10 print 2«**»3 / 20 end', { dialect: 'multics', strict: true }],
  ['not-in-manual', '10 «GO  SU B» 10 / 20 END', { dialect: 'ecma55', strict: true }],
  ['invalid-fetch', "10 FETCH 10 «'BOOK'»", { dialect: 'beysik' }],
  ['invalid-book-name', "SAVE «'../UP'»", { dialect: 'beysik' }],
  ['invalid-command', 'LIST «ALL OF IT»', { dialect: 'beysik' }],
  ['needs-line-number', '10 PRINT 1 / «GO TO 10»', { dialect: 'beysik' }],
  ['needs-compiler', "10 «FETCH 'BOOK'»", { dialect: 'beysik' }],
  ['syntax-error', '10 let «total» = 1', { dialect: 'bas' }],
  ['syntax-error', '10 print 1 /   20 print «"open»', { dialect: 'bas' }],
  ['reserved-name', '10 x = «listing» + 1', { dialect: 'bas' }],
  ['invalid-constant', '\t10 x = «1e999»', { dialect: 'bas' }],
  ['not-in-dialect', '10 «octal» 8', { dialect: 'bas' }],
  ['unset-variable', '   10 print “a” «b»', { dialect: 'bas' }],
  ['unparsed-line', '10 PRINT 1 / 20 X = «*» 2', { dialect: 'gwbasic' }],
  ['computed-line', '10 x = 10 /  20 «goto x»', { dialect: 'bas' }],
  ['foreign-line', '10 CHAIN "NEXT", «500»', { dialect: 'gwbasic' }],
  ['numbers-do-not-fit', '1 PRINT / «2» PRINT', { dialect: 'gwbasic' }],
  ['unbalanced-block', '«10 for i=1 3»', { dialect: 'bas' }],
  ['unset-variable', '10 print «length»[1]', { dialect: 'bas' }],
];

/** These come from the commands or from a second file, not from the analysis of one text. */
const FROM_COMMANDS = ['unreadable-file', 'no-main-program', 'dialect-mismatch'];

for (const [code, sample, options] of SAMPLES) {
  const marked = typeof sample === 'string' ? sample : '';
  test(`${code}: ${marked.slice(0, 60).split('\n')[0]}`, (t) => {
    const lines = marked.split(' / ');
    const contents = marked !== sample ? sample : lines.join('\n').replace(/[«»]/g, '');
    const { analysis, draft, diagnostics } = analyzeSource({ file: 'p', contents }, { lints: true, ...options });
    const all = [...diagnostics, ...(analysis ? generate(analysis, { others: [] }).diagnostics : [])];
    if (draft) all.push(...renumber(draft.outline(), { start: 10, step: 70_000 }).diagnostics);
    const row = lines.findIndex((line) => line.includes('«'));
    const span =
      row < 0
        ? { line: 1, column: 1, endColumn: 1, source: '' }
        : { line: row + 1, column: lines[row].indexOf('«') + 1, endColumn: lines[row].indexOf('»') };
    t.like(all.find((each) => each.code === code) ?? all, span);
  });
}

test('every code has a sample, and a row in the docs', (t) => {
  t.deepEqual(new Set([...SAMPLES.map(([code]) => code), ...FROM_COMMANDS].sort()), new Set(CODES.toSorted()));
  const [, table] = readFileSync(join(ROOT, 'docs/diagnostics.md'), 'utf8').split('## Codes');
  const rows = table.match(/^\| `[^|]*/gm);
  t.deepEqual(rows.flatMap((row) => row.match(/[a-z][a-z-]+/g)).sort(), CODES.toSorted());
});
