import test from 'ava';
import { keepsOutcome, leavesAlone, onEach } from '../testing/rewrites.js';
import { rotateLoops } from './rotation.js';

const AGAIN = 'head(%next, %total, %counted)';
/** Sums a counter from `%first` until the test ends the loop. One that misses `%last` fails after a while. */
const summing = (type, step, comparison, tested) => `function f: ${type}
    entry(%first: ${type}, %last: ${type}):
      jump head(%first, 0, 0)
    head(%j: ${type}, %sum: ${type}, %count: i32):
      %isEarly: i32 = lt %count, 20
      check badValue %isEarly
      %counted: i32 = add %count, 1
      %total: ${type} = add %sum, %j
      %next: ${type} = add %j, ${step}
      %test: i32 = ${comparison} ${tested}, %last
      branch %test, ${comparison === 'ne' ? `${AGAIN}, done` : `done, ${AGAIN}`}
    done:
      return %total`;

const WHOLE = [-5, -1, 0, 1, 5].map((last) => [0, last]);
/** Limits that the counter steps over, and counters too large to move. */
const FLOATS = [
  [0, 2.5],
  [0, -2.5],
  [0.5, 3],
  [0.5, 2.5],
  [0, NaN],
  [2 ** 24 - 2, 2 ** 24 + 2],
  [2 ** 53 - 2, 2 ** 53 + 2],
];

for (const type of ['i32', 'f32', 'f64'])
  for (const step of [1, -1])
    for (const comparison of ['ne', 'eq'])
      for (const tested of ['%j', '%next']) {
        const inputs = type === 'i32' ? WHOLE : [...WHOLE, ...FLOATS];
        test(
          `an ${type} that steps by ${step} and is tested as ${comparison} ${tested} ends as before`,
          keepsOutcome,
          onEach(rotateLoops),
          {
            text: summing(type, step, comparison, tested),
            inputs: type === 'f32' ? inputs.map((pair) => pair.map(Math.fround)) : inputs,
          },
        );
      }

test(
  'a counter with a longer step might pass its limit',
  leavesAlone,
  onEach(rotateLoops),
  summing('i32', 2, 'ne', '%j'),
);
