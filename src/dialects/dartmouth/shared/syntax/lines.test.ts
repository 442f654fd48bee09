import test from 'ava';
import { beysik } from '../../beysik/dialect.js';
import { multics } from '../../multics/dialect.js';
import { languageOf } from './dialect.js';
import { parseLine } from './lines.js';
import { Problems } from './problems.js';
import { expressionsIn, jumpsOf, spanOfName } from './tree.js';

function parsed(dialect, text) {
  const line = parseLine({ file: '', row: 1, text }, new Problems(languageOf(dialect, {})));
  return { ...line, textsOf: (spans) => spans.map(({ at, end }) => text.slice(at, end)) };
}

test('statements, expressions and names know their spans, whatever the blanks', (t) => {
  const { numberSpan, statements, textsOf } = parsed(
    multics,
    ' 20 let a 1 = -b (i) * fn f( s in(2) ) \\ sub "s" \' why',
  );
  const expressions = expressionsIn(statements[0]);
  t.deepEqual(textsOf([numberSpan, ...statements]), ['20', 'let a 1 = -b (i) * fn f( s in(2) )', 'sub "s"']);
  t.deepEqual(textsOf(expressions), [
    'a 1',
    '-b (i) * fn f( s in(2) )',
    '-b (i)',
    'b (i)',
    'i',
    'fn f( s in(2) )',
    's in(2)',
    '2',
  ]);
  t.deepEqual(textsOf(expressions.filter((each) => 'name' in each).map(spanOfName)), ['a 1', 'b', 'i', 'fn f', 's in']);
  t.deepEqual(textsOf([statements[1].name]), ['"s"']);
});

test('so do line numbers, wherever they stand', (t) => {
  const on = parsed(beysik, '1 0 ON X GO TO 2 0,30');
  t.deepEqual(on.textsOf([on.numberSpan, ...jumpsOf(on.statements[0])]), ['1 0', '2 0', '30']);
  const {
    statements: [{ removed, entry }],
    textsOf,
  } = parsed(beysik, "10 FETCH 40, 130 'BOOK', 50");
  t.deepEqual(textsOf([...removed, entry]), ['40', '130', '50']);
});
