/**
 * Floating-point arithmetic, with BASIC's checks for overflow and division by zero.
 *
 * BASIC reports an overflow, but a test after every operation would slow down every loop. So the test is deferred. An
 * IEEE overflow leaves an infinity or a NaN, and sums, differences and products pass that on. It is enough to test a
 * value where the evidence could vanish: in a divisor, a comparison, the argument of a function, or the output.
 *
 *     10 LET X = A * B + C       no test; X may now be infinite
 *     20 LET Y = 1 / X           X is tested, since 1 / infinity is an innocent 0
 *
 * The overflow is therefore reported at line 20. Under `--strict`, the Dartmouth dialects and bas test each operation
 * instead, so that line 10 is named. The optimizer removes the tests that its ranges prove needless.
 *
 * What follows a fault depends on the dialect. If it is fatal, the test can be a `check`. If it is only a warning, the
 * test guards a slow path: a library routine reports the fault and returns the largest number in place of the result.
 */
import { INLINE_EXPONENTS, repeatedProduct } from '../../runtime/abi/powers.js';
import type { Builder } from '../ir/builder.js';
import { finiteRange, isConstant, type Range, type Value } from '../ir/ir.js';
import { isFloat, isInteger } from '../ir/types.js';
import type { Routine } from '../ir/routines.js';

export type Operator = '+' | '-' | '*' | '/' | '^';
export type Relation = '=' | '<>' | '<' | '<=' | '>' | '>=';

export const between = (low: number, high: number, whole = false): Range => ({ low, high, whole, nan: false });
const MAX = Number.MAX_VALUE;

/** Whether a value could be an infinity or a NaN, judging by its own instruction. The optimizer rules out many more. */
export function mayBeOverflowed({ op, type, number, args }: Value): boolean {
  if (op === 'const') return !Number.isFinite(number);
  return isFloat(type) && !(op === 'convert' && isInteger(args[0].type));
}

export class Arithmetic {
  constructor(
    private readonly builder: Builder,
    /** Whether each operation is tested for overflow at once, instead of where its result is used. */
    private readonly checksOverflow: boolean,
    /** Whether a division by zero or an overflow ends the program. */
    private readonly stopsOnFault: boolean,
  ) {}

  /** Reports an overflow in `value`. If the program goes on, the result is the largest number in its place. */
  finite(value: Value): Value {
    return this.bounded(
      this.builder.slowPath(this.builder.nonFinite(value), value, 'overflowed', value),
      between(-MAX, MAX, true),
    );
  }

  /**
   * Reports an overflow in a value that is about to be compared, but returns the value itself. An infinity compares as
   * the largest number would, so nothing need replace it, and the optimizer can still recognize the comparison as a
   * loop's test or a minimum.
   */
  noticed(value: Value): Value {
    if (!mayBeOverflowed(value)) return value;
    if (this.stopsOnFault) this.builder.check(this.builder.op('not', this.builder.nonFinite(value)), 'overflow');
    else this.finite(value);
    return value;
  }

  private bounded(value: Value, bounds: Range): Value {
    return Object.assign(value, { bounds });
  }

  binary(operator: Operator, left: Value, right: Value): Value {
    if (operator === '^') return this.power(left, right);
    const result =
      operator === '/'
        ? this.divide(left, right)
        : this.builder.op(({ '+': 'add', '-': 'sub', '*': 'mul' } as const)[operator], left, right);
    return this.checksOverflow ? this.finite(result) : result;
  }

  private divide(left: Value, right: Value): Value {
    const { builder } = this;
    const mayOverflow = mayBeOverflowed(right);
    if (right.op === 'const' && right.number !== 0 && !mayOverflow) return builder.op('div', left, right);
    if (this.stopsOnFault) {
      builder.check(builder.op('ne', this.noticed(right), 0), 'divisionByZero');
      return builder.op('div', left, right);
    }
    const isZero = builder.op('eq', right, 0);
    const isUnusual = mayOverflow ? builder.op('or', isZero, builder.nonFinite(right)) : isZero;
    const operands = [left, right].map((each) => builder.convert(each, 'f64'));
    return this.bounded(
      builder.slowPath(isUnusual, builder.op('div', left, right), 'unusualQuotient', ...operands),
      finiteRange(left.type),
    );
  }

  private power(base: Value, exponent: Value): Value {
    const { builder } = this;
    // A square or a cube is multiplied out in line. The library is called only if that overflows.
    const smallExponent = INLINE_EXPONENTS.find((each) => isConstant(exponent, each));
    if (!smallExponent) return this.call('power', between(-MAX, MAX), base, exponent);
    const product = repeatedProduct(base, smallExponent, (left, right) => builder.op('mul', left, right));
    const mayBeNegative = smallExponent % 2 === 1;
    const isOverflowed = mayBeNegative ? builder.nonFinite(product) : builder.op('not', builder.op('le', product, MAX));
    return this.bounded(
      builder.slowPath(isOverflowed, product, 'power', base, exponent),
      between(mayBeNegative ? -MAX : 0, MAX, true),
    );
  }

  /** Calls a library routine, and tells the optimizer that its result lies within `bounds`. */
  call(routine: Routine, bounds: Range, ...args: Value[]): Value {
    return this.bounded(this.builder.call(routine, ...args), bounds);
  }

  /** The caller must pass each float through `noticed` first, because a comparison hides an overflow. */
  compare(relation: Relation, left: Value, right: Value | number): Value {
    const { builder } = this;
    if (relation === '>' || relation === '>=') return builder.op(relation === '>' ? 'lt' : 'le', right, left);
    return builder.op(({ '=': 'eq', '<>': 'ne', '<': 'lt', '<=': 'le' } as const)[relation], left, right);
  }

  squareRoot(value: Value): Value {
    const { builder } = this;
    const root = builder.op('sqrt', value);
    return this.bounded(
      builder.slowPath(builder.op('not', builder.op('le', root, MAX)), root, 'unusualRoot', value),
      between(0, 2 ** 512),
    );
  }

  elementary(name: keyof typeof ELEMENTARY, value: Value): Value {
    const [routine, bounds] = ELEMENTARY[name];
    return this.call(routine, bounds, value);
  }
}

/** For each elementary function, its library routine and the range of its results. */
const ELEMENTARY = {
  sin: ['sine', between(-1, 1)],
  cos: ['cosine', between(-1, 1)],
  tan: ['tangent', between(-MAX, MAX)],
  cot: ['cotangent', between(-MAX, MAX)],
  atn: ['arctangent', between(-2, 2)],
  exp: ['exponential', between(0, MAX)],
  log: ['logarithm', between(-MAX, 710)],
  clg: ['commonLogarithm', between(-MAX, 309)],
} as const satisfies Record<string, [Routine, Range]>;
