import test from 'ava';
import { Dice } from '../../../conformance/testing/dice.js';
import { evaluate } from '../../ir/constants.js';
import { printProgram } from '../../ir/print.js';
import { apply, ARBITRARY, isFloating, isSame, run, Trap } from '../../ir/testing/evaluator.js';
import {
  append,
  BOUNDARIES,
  combinations,
  CONSTANTS,
  functionOf,
  OPERATIONS,
  titleOf,
} from '../../ir/testing/operations.js';
import { verify } from '../../ir/verify.js';
import { simplify } from './simplify.js';

const TYPES = ['i32', 'i64', 'f32', 'f64'];
const textOf = (func) => printProgram({ functions: [func] });

/** Returns what `action` does, or undefined if the IR traps there. */
function definite(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof Trap) return undefined;
    throw error;
  }
}

for (const operation of OPERATIONS.filter(({ operands }) => operands.length < 3)) {
  test(`${titleOf(operation)} of constants is folded to what the evaluator gives`, (t) => {
    const { op, type, operands: types, fields } = operation;
    const isWrong = (numbers) => {
      const folded = evaluate(op, type, numbers);
      const operands = numbers.map((number, at) => (isFloating(types[at]) ? number : BigInt(number)));
      const expected = definite(() => apply({ op, type, ...fields }, operands));
      if (folded === undefined || expected === undefined || expected === ARBITRARY) return false;
      return !isSame(isFloating(type) ? folded : BigInt(folded), expected);
    };
    t.is(combinations(types.map((each) => CONSTANTS[each])).find(isWrong), undefined);
  });
}

/** Simplifies the function that `body` builds from one parameter of each type. Describes a changed result, if any. */
function counterexample(result, body) {
  const [before, after] = [0, 1].map(() =>
    functionOf(TYPES, result, (builder, i32, i64, f32, f64) => body(builder, { i32, i64, f32, f64 })),
  );
  simplify(after);
  verify(after);
  const codeOf = (func) => String(textOf(func).match(/(=|return) .*/g));
  if (codeOf(before) === codeOf(after)) return undefined;
  for (let at = 0; at < BOUNDARIES.f64.length; at++) {
    const args = TYPES.map((type) => BOUNDARIES[type][at % BOUNDARIES[type].length]);
    const expected = definite(() => run(before, args));
    // Only a division by zero shows the sign of a zero, and lowering never lets its result be used.
    const dividesByZero = [Infinity, -Infinity].includes(expected?.result) && textOf(before).includes('div');
    if (!expected || expected.wasArbitrary || dividesByZero) continue;
    const actual = run(after, args).result;
    if (!isSame(actual, expected.result))
      return `${textOf(before)}became\n${textOf(after)}and on ${args} gives ${actual}, not ${expected.result}`;
  }
  return undefined;
}

/** Ways to fill the other operands of an operation: each makes a value of a given type. */
const parameter = (_, params, type) => params[type];
const constant = (number) => (builder, _, type) => builder.operand(type, number);
const boundary = (fraction) => (builder, _, type) =>
  builder.operand(type, CONSTANTS[type][Math.floor(fraction * CONSTANTS[type].length)]);

/** `operation`, with `inner` as its operand number `position` and `fill` as the others. */
const around = (builder, params, operation, position, inner, fill) =>
  append(
    builder,
    operation,
    operation.operands.map((type, at) => (at === position ? inner : fill(builder, params, type))),
  );

for (const outer of OPERATIONS) {
  test(`no rewrite of ${titleOf(outer)} changes a result`, (t) => {
    const dice = new Dice(1);
    const faults = [];
    outer.operands.forEach((type, position) => {
      const other = outer.operands.at(position === 0 ? -1 : 0);
      const everyConstant = CONSTANTS[other].map((_, at, { length }) => boundary((at + 0.5) / length));
      for (const fill of [parameter, ...everyConstant])
        faults.push(counterexample(outer.type, (b, params) => around(b, params, outer, position, params[type], fill)));

      for (const inner of OPERATIONS.filter((each) => each.type === type)) {
        const [some, another] = [boundary(dice.fraction()), boundary(dice.fraction())];
        const fills = [
          [parameter, parameter],
          [parameter, constant(1)],
          [constant(1), constant(0)],
          [some, some],
          [some, another],
        ];
        for (const [innerFill, outerFill] of fills) {
          const body = (b, params) =>
            around(
              b,
              params,
              outer,
              position,
              around(b, params, inner, 0, params[inner.operands[0]], innerFill),
              outerFill,
            );
          faults.push(counterexample(outer.type, body));
        }
      }
    });
    t.is(faults.find(Boolean), undefined);
  });
}

test('no rewrite of arithmetic between conversions changes a result', (t) => {
  for (const [source, middle, result, op] of combinations([TYPES, TYPES, TYPES, ['add', 'sub', 'mul']])) {
    for (const number of [1, 2 ** 31 - 1, -(2 ** 31), ...(middle === 'i32' ? [] : [2 ** 32, 2 ** 53 - 1])]) {
      const body = (b, params) => b.convert(b.op(op, b.convert(params[source], middle), number), result);
      t.is(counterexample(result, body), undefined);
    }
  }
});
