import test from 'ava';
import { withPreheaders } from '../../ir/loops.js';
import { compiled } from '../testing/hot-loops.js';
import { simplify } from '../scalar/simplify.js';
import { markColdLoops } from './cold-loops.js';

const SINGLE = ['for i=1 to n', 'let s=s+a(i)*b(i)', 'next i'];
const NEST = ['for i=1 to n', 'for j=1 to m', 'let s=s+c(i,j)', 'next j', 'next i'];

/** The depths of the loops that are cold, in a program of one nest between two single loops. */
function coldDepths(budget) {
  const functions = compiled([...SINGLE, ...NEST, ...SINGLE, 'print s'], false);
  functions.forEach(simplify);
  markColdLoops(functions, budget);
  return withPreheaders(functions[0]).all.flatMap(({ header, depth }) => (header.isCold ? depth : []));
}

test('no loop is cold while all fit in the budget', (t) => t.deepEqual(coldDepths(1000), []));
test('a nest comes before the single loops', (t) => t.deepEqual(coldDepths(150), [1, 1]));
test('with no budget every loop is cold', (t) => t.is(coldDepths(0).length, 4));
