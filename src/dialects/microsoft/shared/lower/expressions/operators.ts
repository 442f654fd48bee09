/** The operators on numbers. */
import { Rank } from '../../../../../../runtime/abi/microsoft/layouts.js';
import { isConstant, type Value } from '../../../../../ir/ir.js';
import { estimatedPower } from '../../../../../ir/powers.js';
import { Arithmetic, between, type Relation } from '../../../../../lowering/arithmetic.js';
import type { Operator } from '../../syntax/tree.js';
import { bounded, type Float, float, LARGEST, type Num, type Numbers, truth, type Whole, whole } from './numbers.js';

type Operation = (numbers: Numbers, left: Num, right: Num) => Num;

/** Up to here a single holds every integer. */
const EXACT = between(-(2 ** 24), 2 ** 24, true);
/** Any integer up to this still fits in an i32 after it is rounded to a single. */
const MAX_WHOLE = 2 ** 31 - 2 ** 8;

/** Converts both operands to floats of the wider type. Gives that type's `rank` too, if only the run can tell it. */
function unify(numbers: Numbers, left: Num, right: Num): { operands: Value[]; rank?: Value } {
  const { builder } = numbers;
  const floats = [left, right].filter((each): each is Float => each.kind === 'float');
  const isDouble = floats.some(({ value, rank }) => value.type === 'f64' && !rank);
  const ranks = isDouble ? [] : floats.flatMap(({ rank }) => rank ?? []);
  const type = isDouble || ranks.length > 0 ? 'f64' : numbers.single;
  const operands = [left, right].map((each) => numbers.toFloat(each, type));
  if (ranks.length === 0) return { operands };
  const hasDouble = ranks.map((rank) => builder.op('eq', rank, Rank.double)).reduce((a, b) => builder.op('or', a, b));
  const rank = builder.select(hasDouble, builder.i32(Rank.double), Rank.single);
  return { operands: operands.map((each) => numbers.roundedFor(rank, each)), rank };
}

function inFloats(numbers: Numbers, left: Num, right: Num, operate: (a: Value, b: Value) => Value): Float {
  const { operands, rank } = unify(numbers, left, right);
  const result = operate(operands[0], operands[1]);
  return { ...float(rank ? numbers.roundedFor(rank, result) : result, true), rank };
}

/**
 * `+`, `-` and `*`. In the original, integer arithmetic goes over to singles when it overflows. Here it stays in i32
 * while the operands' ranges allow, and a slow path rounds a result beyond 24 bits as a single would be rounded.
 */
const arithmetic =
  (op: 'add' | 'sub' | 'mul', onEnds: (a: number, b: number) => number): Operation =>
  (numbers, ...operands) => {
    const { builder } = numbers;
    const [left, right] = operands.map((each) => numbers.materialized(each));
    const ends =
      left.kind === 'whole' && right.kind === 'whole'
        ? [left.low, left.high].flatMap((a) => [onEnds(a, right.low), onEnds(a, right.high)])
        : [Infinity];
    const size = Math.max(...ends.map(Math.abs));
    if (size > MAX_WHOLE) return inFloats(numbers, left, right, (a, b) => builder.op(op, a, b));
    const exact = builder.op(op, left.value, right.value);
    const range = between(Math.min(...ends), Math.max(...ends), true);
    if (size <= EXACT.high || numbers.single === 'f64') return whole(exact, range);
    const rounded = between(Math.fround(range.low), Math.fround(range.high), true);
    const isInexact = builder.op('not', builder.fits(exact, EXACT));
    return whole(bounded(builder.slowPath(isInexact, exact, 'gwNearestSingle', exact), rounded), rounded);
  };

const isNonzeroConstant = (value: Value): boolean => value.op === 'const' && value.number !== 0;

/**
 * Whether a division by `divisor` needs a slow path that goes on after a zero. Where ON ERROR is sure to be in force,
 * this emits a check instead, which raises the error.
 */
function survivesZero(numbers: Numbers, divisor: Value): boolean {
  if (isNonzeroConstant(divisor)) return false;
  if (numbers.trapping === 'always') numbers.builder.check(numbers.builder.op('ne', divisor, 0), 'hardDivision');
  return numbers.trapping !== 'always';
}

const divide: Operation = (numbers, left, right) =>
  inFloats(numbers, left, right, (a, b) =>
    survivesZero(numbers, b)
      ? new Arithmetic(numbers.builder, false, false).binary('/', a, b)
      : numbers.builder.op('div', a, numbers.noticed(b)),
  );

/** `\` and MOD. After a division by zero the program may go on with the largest single, so the result is a float. */
const integerDivision =
  (op: 'quotient' | 'remainder'): Operation =>
  (numbers, left, right) => {
    const { builder } = numbers;
    const [a, b] = [left, right].map((each) => numbers.toInteger(each));
    const size = Math.max(-a.low, a.high);
    const range =
      op === 'remainder' || b.low >= 0
        ? { low: Math.min(a.low, 0), high: Math.max(a.high, 0) }
        : { low: -size, high: size };
    if (!survivesZero(numbers, b.value)) return whole(builder.op(op, a.value, b.value), range);
    const result = whole(builder.op(op, a.value, builder.select(b.value, b.value, 1)), range);
    const isZero = builder.op('eq', b.value, 0);
    const value = builder.slowPath(isZero, numbers.toSingle(result), 'dividedByZero', builder.convert(a.value, 'f64'));
    return { ...float(bounded(value, LARGEST)), exact: { whole: result, divisor: b.value } };
  };

const power: Operation = (numbers, left, right) => {
  const { builder } = numbers;
  const [base, exponent] = [left, right].map((each) => numbers.toSingle(each));
  // A double holds the square of a single exactly, so this is what the general case would round to.
  if (isConstant(exponent, 2)) return float(builder.op('mul', base, base), true);
  const [x, y] = [base, exponent].map((each) => numbers.toDouble(float(each)));
  if (numbers.single === 'f64' || isConstant(y, 3) || isConstant(y, 0.5))
    return singleOf(numbers, new Arithmetic(builder, false, false).binary('^', x, y), true);
  const estimate = estimatedPower(builder, x, y);
  const result = estimate ? builder.call('singleMultipliedPower', x, y, estimate) : builder.call('singlePower', x, y);
  return singleOf(numbers, bounded(result, between(-Number.MAX_VALUE, Number.MAX_VALUE)), true);
};

/** Rounds a result that the library has computed in doubles to a single. */
export function singleOf(numbers: Numbers, result: Value, mayBeTooLarge = false): Float {
  if (numbers.single === 'f64') return float(result);
  const single = numbers.builder.demote(result);
  return float(mayBeTooLarge ? numbers.finite(single) : single);
}

const compare =
  (relation: Relation): Operation =>
  (numbers, ...given) => {
    const [left, right] = given.map((each) => numbers.materialized(each));
    const areWhole = left.kind === 'whole' && right.kind === 'whole';
    const [a, b] = areWhole ? [left.value, right.value] : unify(numbers, left, right).operands;
    return truth(
      new Arithmetic(numbers.builder, false, false).compare(relation, numbers.noticed(a), numbers.noticed(b)),
    );
  };

const bitwise =
  (op: 'and' | 'or' | 'xor'): Operation =>
  (numbers, left, right) => {
    if (left.kind === 'truth' && right.kind === 'truth') return truth(numbers.builder.op(op, left.value, right.value));
    const [a, b] = [left, right].map((each) => numbers.toInteger(each));
    const masks = op === 'and' ? [a, b].filter(({ low }) => low >= 0) : [];
    const range = masks.length > 0 ? { low: 0, high: Math.min(...masks.map(({ high }) => high)) } : undefined;
    return whole(numbers.builder.op(op, a.value, b.value), range);
  };

export function not(numbers: Numbers, number: Num): Num {
  const { builder } = numbers;
  return number.kind === 'truth'
    ? truth(builder.op('not', number.value))
    : whole(builder.op('sub', -1, numbers.toInteger(number).value));
}

export function negate(numbers: Numbers, given: Num): Whole | Float {
  const { builder } = numbers;
  const number = numbers.materialized(given);
  const { value } = number;
  const negated =
    value.op === 'const'
      ? builder.operand(value.type, -value.number)
      : number.kind === 'whole'
        ? builder.op('sub', 0, value)
        : builder.op('neg', value);
  return number.kind === 'whole'
    ? whole(negated, { low: -number.high, high: -number.low })
    : { ...number, value: negated, exact: undefined };
}

export const OPERATIONS: Record<Operator, Operation> = {
  '+': arithmetic('add', (a, b) => a + b),
  '-': arithmetic('sub', (a, b) => a - b),
  '*': arithmetic('mul', (a, b) => a * b),
  '/': divide,
  '\\': integerDivision('quotient'),
  MOD: integerDivision('remainder'),
  '^': power,
  '=': compare('='),
  '<>': compare('<>'),
  '<': compare('<'),
  '<=': compare('<='),
  '>': compare('>'),
  '>=': compare('>='),
  AND: bitwise('and'),
  OR: bitwise('or'),
  XOR: bitwise('xor'),
  EQV: (numbers, left, right) => not(numbers, bitwise('xor')(numbers, left, right)),
  IMP: (numbers, left, right) => bitwise('or')(numbers, not(numbers, left), right),
};
