/** Holds each dialect's vocabulary against its parser and against its page in the docs. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { ROOT } from '../../conformance/testing/command.js';
import { KEYWORDS as BAS_KEYWORDS } from '../dialects/bas/parser.js';
import { BUILTINS as BAS_BUILTINS } from '../dialects/bas/tree.js';
import { COMMAND_FORMS } from '../dialects/dartmouth/beysik/commands.js';
import { beysik } from '../dialects/dartmouth/beysik/dialect.js';
import { BUILTIN_NAMES } from '../dialects/dartmouth/shared/syntax/builtins.js';
import { KEYWORDS } from '../dialects/dartmouth/shared/syntax/forms.js';
import { ecma55 } from '../dialects/dartmouth/ecma55/dialect.js';
import { BUILTINS as GW_BUILTINS } from '../dialects/microsoft/shared/syntax/builtins.js';
import { KEYWORDS as GW_KEYWORDS } from '../dialects/microsoft/gwbasic/syntax/keywords.js';
import { multics } from '../dialects/dartmouth/multics/dialect.js';
import { analyzeSource } from './analyze.js';
import { BY_PRECEDENCE, FRONT_ENDS } from './dialects.js';

/** The words that a parser reads inside a statement, and so has in no table, each with a statement that has it. */
const DARTMOUTH_INNER_WORDS = {
  then: 'if x < 1 then 10',
  to: 'for i = 1 to 2\n20 next i',
  step: 'for i = 1 to 2 step 1\n20 next i',
  base: 'option base 1',
  bit: 'change a$ to v bit 9',
  more: 'if more #1 then 10',
  using: 'print using "-#", 1',
  tab: 'print tab(1)',
  spc: 'print spc(1)',
  zer: 'mat a = zer',
  con: 'mat a = con',
  idn: 'mat a = idn',
  nul$: 'mat a$ = nul$',
  trn: 'mat a = trn(b)',
  inv: 'mat a = inv(b)',
};
const GW_INNER_WORDS = {
  all: 'chain "a",,all',
  base: 'option base 1',
  seg: 'def seg',
  quit: 'quit',
  as: 'name "a" as "b"',
  output: 'open "a" for output as 1',
  append: 'open "a" for append as 1',
  random: 'open "a" for random as 1',
  access: 'open "a" access read as 1',
  shared: 'open "a" shared as 1',
};

function acceptedIn(dialect, innerWords) {
  const isAccepted = (statement) =>
    analyzeSource({ file: 'test', contents: `10 ${statement}` }, { dialect, lints: true }).analysis !== undefined;
  return Object.keys(innerWords).filter((word) => isAccepted(innerWords[word]));
}

function dartmouthWords(name, { forms, tolerated }) {
  const isAllowed = (word) => forms.has(word) || tolerated.has(word);
  const builtins = BUILTIN_NAMES.filter(isAllowed);
  return { builtins, others: [...KEYWORDS.filter(isAllowed), ...acceptedIn(name, DARTMOUTH_INNER_WORDS)] };
}

const PARSED = {
  multics: () => dartmouthWords('multics', multics),
  ecma55: () => dartmouthWords('ecma55', ecma55),
  beysik() {
    const { builtins, others } = dartmouthWords('beysik', beysik);
    return { builtins, others: [...others, ...COMMAND_FORMS.map((form) => /^\w+/.exec(form)[0])] };
  },
  bas: () => ({ builtins: BAS_BUILTINS, others: [...BAS_KEYWORDS.values()] }),
  gwbasic: () => ({
    builtins: Object.keys(GW_BUILTINS),
    others: [...[...GW_KEYWORDS].map((word) => word.replace('(', '')), ...acceptedIn('gwbasic', GW_INNER_WORDS)],
  }),
};

const folded = (words) => [...new Set(words.map((word) => word.toLowerCase()))].sort();
const without = (words, others) => words.filter((word) => !others.includes(word));
const tablesOf = ({ keywords, builtins, commands = {}, lacking = {} }) => [keywords, builtins, commands, lacking];
const wordsOf = (vocabulary) => folded(tablesOf(vocabulary).flatMap(Object.keys));

const pageOf = (dialect) =>
  [dialect, ...(dialect === 'gwbasic' ? ['screen'] : [])]
    .map((name) => readFileSync(join(ROOT, `docs/${name}.md`), 'utf8').replace(/^```[^]*?^```/gm, ''))
    .join('\n');
const codeIn = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => code);

for (const dialect of BY_PRECEDENCE) {
  test(`${dialect} has an entry for each word that its parser takes, and for no other`, async (t) => {
    const vocabulary = await FRONT_ENDS[dialect].vocabulary();
    const { builtins, others } = PARSED[dialect]();
    t.deepEqual(wordsOf(vocabulary), folded([...builtins, ...others]));
    t.deepEqual(without(folded(builtins), folded(Object.keys(vocabulary.builtins))), []);
  });

  test(`each entry of ${dialect} has its word in its form, and a sentence for its meaning`, async (t) => {
    for (const [word, [form, meaning]] of tablesOf(await FRONT_ENDS[dialect].vocabulary()).flatMap(Object.entries)) {
      t.true(form.includes(word), form);
      t.regex(meaning, /^.{5,120}\.$/);
    }
  });

  test(`the page of ${dialect} names each of its words`, async (t) => {
    const named = folded(codeIn(pageOf(dialect)).flatMap((code) => code.match(/[a-z]+\$?/gi) ?? []));
    t.deepEqual(without(wordsOf(await FRONT_ENDS[dialect].vocabulary()), named), []);
  });

  test(`the page of ${dialect} lists no statement or function that it lacks`, async (t) => {
    const tables = pageOf(dialect).match(/^\| (Statement|Function|Command|Operator ).*\n(\|.*\n)+/gm);
    const firstCells = tables.flatMap((table) => table.match(/^\| .*? \|/gm));
    // What follows a comma may be the rest of a form, and one letter is a name.
    const listed = folded(firstCells.flatMap((cell) => /`([a-z]{2,}\$?)/i.exec(cell)?.[1] ?? []));
    t.true(listed.length > 10);
    t.deepEqual(without(listed, [...wordsOf(await FRONT_ENDS[dialect].vocabulary()), 'expression']), []);
  });
}
