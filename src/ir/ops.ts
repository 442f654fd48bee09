/** The IR's operations, and what each means. */

/**
 * Operations whose result depends on their operands alone. Integer arithmetic wraps. A comparison gives an i32, and all
 * but `ne` are false on NaN. Where a precondition below is not met, the result is arbitrary. `testing/evaluator.ts` is
 * the executable definition.
 */
export const PURE_OPS = [
  'add',
  'sub',
  'mul',
  'neg',
  'abs',
  /** `min` and `max` give their first operand if either is NaN. */
  'min',
  'max',
  /** On integers, neither operand may be negative, and a divisor of zero traps. */
  'div',
  /** The remainder of an integer `div`, with the same preconditions. */
  'modulo',
  /** `quotient` and `remainder` are signed i32 division, which truncates. A divisor of 0 traps, as does -2^31 / -1. */
  'quotient',
  'remainder',
  'floor',
  'trunc',
  'sqrt',
  /** floor(x + 1/2), for a double x below 2^52 in size. Beyond that it is within 1 of x. */
  'round',
  /** The nearest whole number, with halves going away from zero. */
  'roundAway',
  'and',
  'or',
  'xor',
  /** A shift's count must be less than the width of the type. `shr` is arithmetic. */
  'shl',
  'shr',
  'popcount',
  /** The number of zeros below the lowest bit that is set. For 0 it is the width of the type. */
  'trailingZeros',
  'eq',
  'ne',
  'lt',
  'le',
  /** The bounds test 0 ≤ first < second, on integers. The second must not be negative. */
  'below',
  'not',
  /** Whether a float is an infinity or a NaN, which is what an overflow leaves. It takes no vector. */
  'nonFinite',
  /** (condition, ifTrue, ifFalse) */
  'select',
  /**
   * Converts between any two types a number that both can hold exactly. From i64 to i32 it takes any number, and wraps.
   * A scalar is splatted to a vector of its own type, and a vector of two lanes is made from the first two of four.
   */
  'convert',
  /** (low, high): the i64 of two i32s. */
  'join',
  /** The upper half of an i64. */
  'high',
  /** Rounds an f64 to the nearest f32. From an f64x2 it makes the first two lanes, and the others are zero. */
  'demote',
  /** Whether the operand lies in `bounds`, whose ends are whole numbers that its type can hold. */
  'fits',
  /** The operand itself, under a new name whose range is all that is known of the operand at this point: a pi node. */
  'refine',
  /** (index): an element of `table`, the program's `DATA`, which is at the address `number`. */
  'datum',
  /** The i64 that has the bits of an f64, or the reverse. */
  'reinterpret',
  /** (address): an f64 from the constant tables of `routine`, at the offset `number`. The address is always valid. */
  'lookup',
  /** (vector): its lane `number`. */
  'lane',
  /** (vector, scalar): the vector with the scalar in its lane `number`. */
  'withLane',
  /** (one, other): four of their eight 32-bit words, which the octal digits of `number` name, from the lowest. */
  'shuffle',
  /** Whether a mask has any bit set. */
  'any',
  /**
   * (one, other) or (one, other, nextOne, nextOther): compares pairs of vectors as eight 16-bit lanes each. Bit n of
   * the i32 is set if the nth lanes are equal, where those of the second pair count from 8.
   */
  'equalLanes',
] as const;
export type PureOp = (typeof PURE_OPS)[number];

export type Op =
  | PureOp
  | 'const'
  | 'param'
  /** `get` and `set` read and write `variable`. SSA construction removes them. */
  | 'get'
  | 'set'
  /**
   * `load` takes (address) and `store` (address, value, old?), and both add the offset `number`. `old` is what the
   * memory is known to hold already, so that a store of the same value can be dropped.
   */
  | 'load'
  | 'store'
  /** Calls `routine`, in the library or the host. */
  | 'call'
  /** Calls `callee`, a function of the program. Without a callee, the first operand is an index into the table. */
  | 'invoke'
  /**
   * (condition, culprit?, other?): raises the fatal `fault` unless the condition holds. The other operands, of any
   * type, are the numbers in the message of its `cause`. If the culprit has overflowed, that is reported first.
   *
   * A guard is a check with a `deopt` in place of a fault. Its operands are (condition, ...live values).
   */
  | 'check'
  /**
   * (subscript, count, culprit, other?): a bounds check that also converts. The subscript is a whole double. The result
   * is the same number as an i32, and `fault` is raised unless it is `below` the count.
   */
  | 'index'
  /** (condition, fast, ...arguments): gives `fast`, or if the condition holds, calls `routine` and gives its result. */
  | 'slowPath';

export const isRounding = (op: Op): boolean => op === 'floor' || op === 'trunc' || op === 'round' || op === 'roundAway';

export const isSignedDivision = (op: Op): boolean => op === 'quotient' || op === 'remainder';

export const isComparison = (op: Op): boolean =>
  op === 'eq' || op === 'ne' || op === 'lt' || op === 'le' || op === 'below';
