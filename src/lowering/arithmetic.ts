import { PLAIN_EXPONENTS, plainPower } from '../../runtime/abi/powers.js';
import type { Builder } from '../ir/builder.js';
import { finiteRange, isConstant, isFloat, isInteger, type Range, type Value } from '../ir/ir.js';
import type { Routine } from '../ir/routines.js';

export type Operator = '+' | '-' | '*' | '/' | '^';
export type Relation = '=' | '<>' | '<' | '<=' | '>' | '>=';

export const between = (low: number, high: number, whole = false): Range => ({ low, high, whole, nan: false });
const MAX = Number.MAX_VALUE;

/** Whether a value could hold an overflow, as far as its own instruction shows. The optimizer rules out many more. */
export function mayBeOverflowed({ op, type, number, args }: Value): boolean {
  if (op === 'const') return !Number.isFinite(number);
  return isFloat(type) && !(op === 'convert' && isInteger(args[0].type));
}

/**
 * Arithmetic as all the dialects have it, in IEEE floats. An overflow leaves an infinity or a NaN, which sums and products
 * pass on. So it is looked for only where it could vanish: in a divisor, a comparison, a function or the output.
 */
export class Arithmetic {
  constructor(
    private readonly builder: Builder,
    /** Whether an overflow is reported at the operation, and not when its result is put to use. */
    private readonly checksOverflow: boolean,
    /** Whether a division by zero or an overflow ends the program. */
    private readonly stopsOnFault: boolean,
  ) {}

  /** Reports an infinity or a NaN, and goes on with the largest number if the dialect does. */
  finite(value: Value): Value {
    return this.bounded(
      this.builder.slowPath(this.builder.nonFinite(value), value, 'overflowed', value),
      between(-MAX, MAX, true),
    );
  }

  /**
   * Reports an overflow in a value that is about to be compared, and gives the value as it is. An infinity compares as the
   * largest number would, and the optimizer still sees the loop's limit or the minimum that the comparison stands for.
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
    const smallExponent = PLAIN_EXPONENTS.find((each) => isConstant(exponent, each));
    if (!smallExponent) return this.call('power', between(-MAX, MAX), base, exponent);
    const product = plainPower(base, smallExponent, (left, right) => builder.op('mul', left, right));
    const mayBeNegative = smallExponent % 2 === 1;
    const isOverflowed = mayBeNegative ? builder.nonFinite(product) : builder.op('not', builder.op('le', product, MAX));
    return this.bounded(
      builder.slowPath(isOverflowed, product, 'power', base, exponent),
      between(mayBeNegative ? -MAX : 0, MAX, true),
    );
  }

  call(routine: Routine, bounds: Range, ...args: Value[]): Value {
    return this.bounded(this.builder.call(routine, ...args), bounds);
  }

  /** Floats are to be `noticed` first. */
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
