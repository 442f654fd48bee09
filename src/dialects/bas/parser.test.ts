import test from 'ava';
import { parseLine } from './parser.js';
import { nodesIn } from './tree.js';

test('a line number, a name and a number that may be a line know their source spans', (t) => {
  const text = '120 if counter[2] > 1e3 goto 4500';
  const { numberSpan, statement } = parseLine({ file: '', row: 1, text }, false);
  const spans = [numberSpan, ...nodesIn(statement).filter(({ kind }) => kind === 'cell' || kind === 'number')];
  t.deepEqual(
    spans.map(({ at, end }) => text.slice(at, end)),
    ['120', 'counter', '2', '1e3', '4500'],
  );
});
